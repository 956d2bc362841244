import { countIn, type RecordFormat, type RecordScanner } from "../record-formats/record-format";
import { LARGEST_CHUNK } from "../scanning/scan-engine";
import type { Entry } from "./layout";

/** The start of a record. */
export type RecordMark = Pick<Entry, "recordNumber" | "recordOffset">;

/** Counts the records in a file's decoded bytes, and on request marks where one starts. */
export class RecordTally {
  /** The number of the unfinished record, and the offset just past the bytes that were taken. */
  records: number;
  offset: number;
  readonly #scanner: RecordScanner;

  /** The first bytes will be those of the record at `start`. */
  constructor(format: RecordFormat, start: RecordMark) {
    this.#scanner = format.scanner();
    this.records = start.recordNumber;
    this.offset = start.recordOffset;
  }

  /** Takes the next bytes. With `wantsMark`, it returns the first record start in them that is certain. */
  add(bytes: Uint8Array, wantsMark: boolean): RecordMark | undefined {
    const scanner = this.#scanner;
    let mark: RecordMark | undefined;
    let at = 0;
    for (; wantsMark && !mark && at < bytes.length; at += LARGEST_CHUNK) {
      const chunk = bytes.subarray(at, at + LARGEST_CHUNK);
      const count = scanner.scan(chunk, 0);
      // At the chunk's very end, what comes next may still belong to the first record's end, as an LF does to a CR.
      if (count > 0 && (scanner.starts[1] < chunk.length || scanner.isAtBoundary)) {
        mark = { recordNumber: this.records + 1, recordOffset: this.offset + at + scanner.starts[1] };
      }
      this.records += count;
    }
    this.records += countIn(scanner, bytes.subarray(at));
    this.offset += bytes.length;
    return mark;
  }

  /** After the last bytes: the number of records, and the offset just past them. */
  finish(): RecordMark {
    return { recordNumber: this.records + Number(this.#scanner.finish()), recordOffset: this.offset };
  }
}
