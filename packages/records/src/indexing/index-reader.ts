import { type ErrorCode, readFully, type Source, XioError } from "@x/channel";
import { call, option, remedy } from "@x/channel/internal";
import type { Checkpoint, CheckpointStore } from "@x/codec";
import type { Dialect } from "../text/dialect";
import {
  checksumOf,
  ENTRY_BYTES,
  type Entry,
  FOOTER_BYTES,
  HEADER_BYTES,
  INDEX_VERSION,
  MAGIC,
  PAGE_ENTRIES,
  type Summary,
  unpackEntry,
  viewOf,
} from "./layout";

const KEPT_PAGES = 32;
/** The most bytes of states that are read at once. */
const LONGEST_RUN = 2 ** 18;

/** An error that names an index and the way to mend it. */
export function indexError(code: ErrorCode, name: string, fault: string, cause?: unknown): XioError {
  const advice = remedy`rebuild it with ${call("indexFile")}, or read without it with ${option("index", false)}`;
  return new XioError(code, `the index ${name} ${fault}`, { cause, remedy: advice });
}

async function readPart(
  source: Source,
  name: string,
  start: number,
  length: number,
  signal: AbortSignal,
): Promise<Uint8Array> {
  if (!(start >= 0 && start + length <= source.size))
    throw indexError("ERR_CORRUPT", name, "is damaged or cut off");
  const bytes = new Uint8Array(length);
  await readFully(source, bytes, start, { signal });
  return bytes;
}

async function readSummary(source: Source, name: string, signal: AbortSignal): Promise<Summary> {
  const header = viewOf(await readPart(source, name, 0, HEADER_BYTES, signal));
  if (header.getUint32(0, true) !== MAGIC) throw indexError("ERR_CORRUPT", name, "is not an xio index");
  const version = header.getUint32(4, true);
  if (version !== INDEX_VERSION) {
    throw indexError(
      "ERR_UNSUPPORTED",
      name,
      `has format version ${version}, and this xio reads version ${INDEX_VERSION}`,
    );
  }
  const footerStart = source.size - FOOTER_BYTES;
  const footer = viewOf(await readPart(source, name, footerStart, FOOTER_BYTES, signal));
  const length = footer.getUint32(8, true) === MAGIC ? footer.getUint32(0, true) : Number.POSITIVE_INFINITY;
  const json = await readPart(source, name, footerStart - length, length, signal);
  if (length === 0 || checksumOf(json) !== footer.getUint32(4, true))
    throw indexError("ERR_CORRUPT", name, "is damaged");
  return JSON.parse(new TextDecoder().decode(json));
}

/** An open index. It reads its summary at once, and pages of entries and states as they are needed. */
export class Index implements CheckpointStore {
  readonly name: string;
  readonly summary: Summary;
  readonly #source: Source;
  readonly #signal: AbortSignal;
  readonly #pages = new Map<number, Promise<Uint8Array>>();

  /** Takes over `source` if it succeeds. `signal` ends all its reads. */
  static async open(source: Source, name: string, signal: AbortSignal): Promise<Index> {
    return new Index(source, name, await readSummary(source, name, signal), signal);
  }

  private constructor(source: Source, name: string, summary: Summary, signal: AbortSignal) {
    this.#source = source;
    this.name = name;
    this.summary = summary;
    this.#signal = signal;
  }

  get length(): number {
    return this.summary.checkpoints;
  }

  get decodedSize(): number {
    return this.summary.decodedSize;
  }

  get blocks(): number {
    return this.summary.blocks;
  }

  /** Whether its record numbers hold for this way of finding records. */
  counts({ isSplittable, recordFormat }: Dialect): boolean {
    return isSplittable && this.summary.delimiter === recordFormat.key;
  }

  /** The last entry that marks the record of this number or an earlier one. */
  async entryBeforeRecord(recordNumber: number): Promise<Entry | undefined> {
    const count = await this.#countUpTo("recordNumber", recordNumber);
    return count === 0 ? undefined : this.#entry(count - 1);
  }

  /** The last entry but one before a stored byte. As a rule the record that it marks is before that byte too. */
  async entryWellBefore(stored: number): Promise<Entry | undefined> {
    const count = await this.#countUpTo("block", stored);
    return count < 2 ? undefined : this.#entry(count - 2);
  }

  placeOf(number: number): Promise<Entry> {
    return this.#entry(number);
  }

  async *from(first: number): AsyncIterable<Checkpoint> {
    /** Bytes of the index that hold the current state, and perhaps the next ones. */
    let run = { start: 0, bytes: new Uint8Array(0) as Uint8Array };
    for (let number = first; number < this.length; number++) {
      const { block, decoded, stateOffset, stateLength, stateCrc } = await this.#entry(number);
      if (stateOffset < run.start || stateOffset + stateLength > run.start + run.bytes.length) {
        // States follow each other, so a read takes more of them the longer this goes on.
        const ahead = Math.min(
          2 * (run.bytes.length || stateLength),
          LONGEST_RUN,
          this.#source.size - stateOffset,
        );
        run = { start: stateOffset, bytes: await this.#read(stateOffset, Math.max(stateLength, ahead)) };
      }
      // A copy, since a view would take the whole run along to another thread.
      const state = run.bytes.slice(stateOffset - run.start, stateOffset - run.start + stateLength);
      if (checksumOf(state) !== stateCrc) throw indexError("ERR_CORRUPT", this.name, "is damaged");
      yield { block, decoded, state };
    }
  }

  mismatch(cause: Error): Error {
    const fault = `does not match the data, so one of them is damaged or has changed (${cause.message.split(";")[0]})`;
    return indexError("ERR_CORRUPT", this.name, fault, cause);
  }

  /** How many entries have a `field` of at most `value`. */
  async #countUpTo(field: "recordNumber" | "block", value: number): Promise<number> {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if ((await this.#entry(middle))[field] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  close(): Promise<void> {
    return this.#source.close();
  }

  #read(start: number, length: number): Promise<Uint8Array> {
    return readPart(this.#source, this.name, start, length, this.#signal);
  }

  /** Searches that run at once share the read of a page. */
  #page(pageNumber: number): Promise<Uint8Array> {
    const kept = this.#pages.get(pageNumber);
    if (kept) return kept;
    const entries = Math.min(PAGE_ENTRIES, this.length - pageNumber * PAGE_ENTRIES);
    const page = this.#read(this.summary.pages[pageNumber], entries * ENTRY_BYTES);
    if (this.#pages.size >= KEPT_PAGES) this.#pages.clear();
    this.#pages.set(pageNumber, page);
    page.catch(() => this.#pages.delete(pageNumber));
    return page;
  }

  async #entry(number: number): Promise<Entry> {
    const pageNumber = Math.floor(number / PAGE_ENTRIES);
    const page = await this.#page(pageNumber);
    const entry = unpackEntry(page.subarray((number % PAGE_ENTRIES) * ENTRY_BYTES), number);
    if (!entry) throw indexError("ERR_CORRUPT", this.name, "is damaged");
    return entry;
  }
}
