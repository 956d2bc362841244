import { XioError } from "@x/channel";
import { spell } from "@x/channel/internal";
import { LARGEST_CHUNK } from "../scanning/scan-engine";
import { FoundList } from "./found-list";
import type { RecordFormat, RecordScanner } from "./record-format";

/** A place where a scanner can start. */
export interface Origin {
  /** How many bytes and records come before it: in the file if `isFromStart`, else in the part that is read. */
  readonly offset: number;
  readonly number: number;
  readonly isFromStart: boolean;
  /** Whether it is the start of the data, after any header, rather than the start of a record. */
  readonly isAtStart: boolean;
}

/** Some scanners can count much faster than they report. The start of the next record that they report is then unknown. */
interface Counter {
  count?(chunk: Uint8Array): number;
}

/** Whether an error is a scanner's verdict on the data. */
export const isFault = (error: unknown): error is XioError =>
  /^ERR_(INVALID_RECORD|TRUNCATED|LIMIT)$/.test((error as XioError | undefined)?.code ?? "");

export const describePlace = ({ offset, number, isFromStart }: Omit<Origin, "isAtStart">): string =>
  `record ${number + 1}, at byte ${offset}${isFromStart ? "" : " of the part that was read"}`;

/** A fault, with its place in front. */
export function placed({ code, message, remedy, cause }: XioError, place: string): XioError {
  const problem = remedy ? message.slice(0, message.lastIndexOf(`; ${spell(remedy)}`)) : message;
  return new XioError(code, `${place}: ${problem}`, { remedy, ...(cause !== undefined && { cause }) });
}

/**
 * Runs a scanner from an origin, and keeps count of its offsets and records. A fault is kept until the next call,
 * so that the records before it can be used.
 */
export class Scan {
  /** The records of the last call. */
  readonly found: FoundList = new FoundList();
  /** The offset just past the bytes that were taken. */
  offset: number;
  /** The number of the unfinished record. */
  number: number;
  readonly #origin: Origin;
  readonly #scanner: RecordScanner & Counter;
  #failure: { error: unknown } | undefined;

  constructor(format: RecordFormat, origin: Origin) {
    this.#scanner = format.scanner({ isAtStart: origin.isAtStart });
    this.#origin = origin;
    this.offset = origin.offset;
    this.number = origin.number;
  }

  /** The offset of the unfinished record. */
  get unfinished(): number {
    return this.#origin.offset + this.#scanner.unfinished;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  /** Takes a chunk. The positions in `found` count from the offset `base`. */
  take(chunk: Uint8Array, base: number): void {
    this.#run(base, () => this.#scanner.scan(chunk, this.found));
    this.offset += chunk.length;
  }

  /** As `take`, for a caller that wants only `number`. */
  count(chunk: Uint8Array): void {
    if (this.#scanner.count) {
      this.number += this.#scanner.count(chunk);
      this.offset += chunk.length;
    } else this.take(chunk, this.offset);
  }

  /** After the last chunk. A mark of the data's end is an origin too, at which no record starts. */
  finish(isLast: boolean, base: number): void {
    const isEmptyRest = this.offset === this.#origin.offset && !this.#origin.isAtStart;
    this.#run(base, () => isEmptyRest || this.#scanner.finish(this.found, isLast));
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  #run(base: number, step: () => void): void {
    this.throwIfFailed();
    this.found.clear(base - this.#origin.offset);
    try {
      step();
    } catch (error) {
      const place = { ...this.#origin, offset: this.unfinished, number: this.number + this.found.length };
      this.#failure = { error: isFault(error) ? placed(error, describePlace(place)) : error };
    }
    this.number += this.found.length;
  }
}

export function* chunksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += LARGEST_CHUNK) yield bytes.subarray(at, at + LARGEST_CHUNK);
}
