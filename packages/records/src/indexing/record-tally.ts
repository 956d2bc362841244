import type { RecordFormat } from "../record-formats/record-format";
import { chunksOf, type Origin, Scan } from "../record-formats/scan";
import type { Entry } from "./layout";

/** The start of a record. */
export type RecordMark = Pick<Entry, "recordNumber" | "recordOffset">;

/**
 * Counts the records in a file's decoded bytes, and on request marks where one starts. A fault is thrown by
 * the next call, so that what came before it can be used.
 */
export class RecordTally {
  /** The offset just past the bytes that were taken. */
  offset: number;
  readonly #scan: Scan;
  readonly #lookahead: number;
  #marksAfter: number | undefined;

  /** The first bytes will be the `leading` ones before `origin`, such as a header. */
  constructor(format: RecordFormat, origin: Origin, leading = 0) {
    this.#scan = new Scan(format, origin);
    this.#lookahead = format.lookahead;
    this.offset = origin.offset - leading;
  }

  /** The number of the unfinished record. */
  get records(): number {
    return this.#scan.number;
  }

  /** The offset of that record. */
  get unfinished(): number {
    return this.#scan.unfinished;
  }

  /** Asks for the first record that starts after `offset`, unless an earlier request is still open. */
  markAfter(offset: number): void {
    this.#marksAfter ??= offset;
  }

  /** Takes the next bytes. It returns the mark that was asked for once that record has ended. */
  add(bytes: Uint8Array): RecordMark | undefined {
    const scan = this.#scan;
    let mark: RecordMark | undefined;
    const leading = scan.offset - this.offset;
    scan.throwIfFailed();
    this.offset += bytes.length;
    for (const chunk of chunksOf(bytes.subarray(leading))) {
      if (this.#marksAfter === undefined) scan.count(chunk);
      else mark = this.#look((base) => scan.take(chunk, base));
      if (scan.hasFailed) break;
    }
    return mark;
  }

  /** After the last bytes. `isLast` is false at the end of a split. */
  finish(isLast = true): RecordMark | undefined {
    const mark = this.#look((base) => this.#scan.finish(isLast, base));
    if (!mark) this.throwIfFailed();
    return mark;
  }

  throwIfFailed(): void {
    this.#scan.throwIfFailed();
  }

  /** Runs a step of the scan, and looks for the mark among the records that it finds. */
  #look(step: (base: number) => void): RecordMark | undefined {
    const scan = this.#scan;
    const { unfinished, number } = scan;
    // Every record but the first starts here or later, and the first, if it starts earlier, at `unfinished`.
    const base = scan.offset - this.#lookahead;
    step(base);
    const { starts, length } = scan.found;
    for (let i = 0; i < length && this.#marksAfter !== undefined; i++) {
      const recordOffset = starts[i] < 0 ? unfinished : base + starts[i];
      if (recordOffset <= this.#marksAfter) continue;
      this.#marksAfter = undefined;
      return { recordNumber: number + i, recordOffset };
    }
    return undefined;
  }
}
