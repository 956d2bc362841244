import { borders, delimiterBoundary } from "@x/channel/internal";
import type { Needle } from "../scanning/scan-engine";
import { scanEngine } from "../scanning/scan-kernel";
import type { RecordFormat, RecordScanner } from "./record-format";

/** The scan kernel has room for this many bytes of a delimiter. */
export const LONGEST_DELIMITER = 1024;

class DelimiterScanner implements RecordScanner {
  readonly #engine = scanEngine();
  readonly starts = this.#engine.starts;
  readonly ends = this.#engine.ends;
  isAtBoundary = true;
  readonly #needle: Needle;
  /** How many bytes of the delimiter the last chunk ended with. */
  #matched = 0;

  constructor(needle: Needle) {
    this.#needle = needle;
  }

  scan(chunk: Uint8Array, held: number): number {
    const count = this.#engine.findDelimiters(chunk, held, this.#needle, this.#matched);
    this.starts[0] = 0;
    this.#matched = this.#engine.pending;
    this.isAtBoundary = this.starts[count] === held + chunk.length;
    return count;
  }

  count(chunk: Uint8Array): number {
    return this.scan(chunk, 0);
  }

  finish(): boolean {
    return !this.isAtBoundary;
  }
}

/** Records that end at the leftmost matches of some bytes, as `String.split` finds them. */
export function endingWith(delimiter: Uint8Array): RecordFormat {
  const needle = { bytes: delimiter, borders: borders(delimiter) };
  return {
    key: Array.from(delimiter, (byte) => byte.toString(16).padStart(2, "0")).join(""),
    lookahead: delimiter.length,
    boundary: delimiterBoundary(delimiter),
    scanner: () => new DelimiterScanner(needle),
  };
}
