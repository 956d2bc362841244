// Counts or searches whole lines: those of its input, or those of a share of a file.

import { Framer } from "../framing/framer";
import type { LentBatch } from "../framing/lent-batch";
import { LF, lineEnds } from "../record-formats/lines/line-ends";
import { type Origin, Scan } from "../record-formats/scan";
import type { Job, Output } from "../runtime";
import { scanEngine, scanKernel } from "../scanning/scan-kernel";
import { selectIn } from "../selecting/select";
import type { Dialect } from "../text/dialect";
import { chunksOfShare, type FileShare, toLastLine } from "./file-lines";
import { type Query, type Search, searchFor } from "./query";

export interface LinesWork {
  /** Without it, the input is the lines. */
  readonly share?: FileShare;
  /** Without it, the lines are only counted. */
  readonly query?: Query;
  /** Whether the selected lines are wanted, or only their number. */
  readonly picks: boolean;
  /** A longer line makes a search give up. */
  readonly longestLine: number;
}

export interface LinesFound {
  readonly records: number;
  /** The bytes that they take up. */
  readonly length: number;
  readonly selected: number;
  /** Of the selected lines: their places in the output, and their numbers and offsets from the first line on. */
  readonly places: readonly [starts: Int32Array, ends: Int32Array, numbers: Int32Array, offsets: Int32Array];
}

export const CHUNK_BYTES = 65536;
const ORIGIN: Origin = { offset: 0, number: 0, isFromStart: false, isAtStart: false };
/** Where at least this share of some bytes is wanted, one copy of all is quicker than one for each line. */
const DENSE = 1 / 16;

let ownBuffer: Uint8Array | undefined;

export function* chunksOfWork(
  input: Uint8Array,
  { share }: LinesWork,
  buffer: Uint8Array,
): Generator<Uint8Array> {
  if (share) return yield* chunksOfShare(share, buffer);
  for (let at = 0; at < input.length; ) {
    const chunk = toLastLine(input.subarray(at, at + CHUNK_BYTES));
    at += chunk.length;
    yield chunk;
  }
}

const noPlaces = (): LinesFound["places"] => [
  new Int32Array(0),
  new Int32Array(0),
  new Int32Array(0),
  new Int32Array(0),
];

function countLines(chunks: Iterable<Uint8Array>): LinesFound {
  const scan = new Scan(lineEnds, ORIGIN);
  for (const chunk of chunks) scan.count(chunk);
  scan.finish(true, scan.offset);
  return { records: scan.number, length: scan.offset, selected: scan.number, places: noPlaces() };
}

/** Gathers the selected lines of many batches. */
class Gathered {
  count = 0;
  #places = noPlaces();
  readonly #output: Output;

  constructor(output: Output) {
    this.#output = output;
  }

  get places(): LinesFound["places"] {
    return this.#resized(this.count);
  }

  /** `passed` are the lines and bytes before the batch that its own number and offset leave out. */
  add({ bytes, starts, ends, number, offset }: LentBatch, indexes: number[], passed: Passed): void {
    const output = this.#output;
    if (this.count + indexes.length > this.#places[0].length)
      this.#places = this.#resized(2 * (this.count + indexes.length));
    const [newStarts, newEnds, numbers, offsets] = this.#places;
    const [from, to] = [starts[indexes[0]], ends[indexes[indexes.length - 1]]];
    const isDense = indexes.length >= starts.length * DENSE;
    let shift = output.length - from;
    if (isDense) output.append(bytes.subarray(from, to));
    for (const index of indexes) {
      if (!isDense) {
        shift = output.length - starts[index];
        output.append(bytes.subarray(starts[index], ends[index]));
      }
      newStarts[this.count] = starts[index] + shift;
      newEnds[this.count] = ends[index] + shift;
      numbers[this.count] = passed.lines + number + index;
      offsets[this.count++] = passed.bytes + offset + starts[index];
    }
  }

  #resized(length: number): LinesFound["places"] {
    return this.#places.map((old) => {
      const fresh = new Int32Array(length);
      fresh.set(old.subarray(0, this.count));
      return fresh;
    }) as unknown as LinesFound["places"];
  }
}

interface Passed {
  lines: number;
  bytes: number;
}

/** Undefined if it gave up. */
function searchLines(
  chunks: Iterable<Uint8Array>,
  { picks, longestLine }: LinesWork,
  search: Search,
  output: Output,
): LinesFound | undefined {
  const framer = new Framer(
    { recordFormat: lineEnds, maxRecordBytes: longestLine } as unknown as Dialect,
    ORIGIN,
    0,
  );
  const gathered = new Gathered(output);
  const passed: Passed = { lines: 0, bytes: 0 };
  const mayPass = search.matchesAcrossLines && longestLine >= CHUNK_BYTES;
  let [selected, length] = [0, 0];

  function take(batches: Iterable<LentBatch>): boolean {
    for (const batch of batches) {
      const { bytes, starts, ends } = batch;
      if (bytes.length > longestLine && starts.some((start, i) => ends[i] - start > longestLine))
        return false;
      const indexes = selectIn(search.matcher, batch);
      selected += indexes.length;
      if (picks && indexes.length > 0) gathered.add(batch, indexes, passed);
    }
    return true;
  }

  // Whole lines in which nothing matches need not be found one by one. After a match, more are likely.
  let [wasBarren, startsLine] = [true, true];
  for (const chunk of chunks) {
    const before = selected;
    const endsLine = chunk[chunk.length - 1] === LF;
    if (mayPass && wasBarren && startsLine && endsLine && !search.matcher.test(chunk)) {
      passed.lines += scanEngine().countLineEnds(chunk);
      passed.bytes += chunk.length;
    } else if (!take(framer.push(chunk))) return undefined;
    length += chunk.length;
    wasBarren = selected === before;
    startsLine = endsLine;
  }
  if (!take(framer.finish(true))) return undefined;
  return { records: passed.lines + framer.number, length, selected, places: gathered.places };
}

/** Undefined if it gave up, or failed: the reader then goes through these lines itself, and meets the fault in its place. */
export function workOnLines(
  input: Uint8Array,
  work: LinesWork,
  output: Output,
  search?: Search,
): LinesFound | undefined {
  ownBuffer ??= new Uint8Array(CHUNK_BYTES);
  // What is only counted is read straight into the kernel's memory.
  if (!work.query) return countLines(chunksOfWork(input, work, scanKernel()?.room ?? ownBuffer));
  try {
    return searchLines(chunksOfWork(input, work, ownBuffer), work, search ?? searchFor(work.query), output);
  } catch {
    return undefined;
  }
}

export const lines: Job<LinesWork, LinesFound | undefined> = {
  name: "lines",
  start: () => ({ run: workOnLines }),
};
