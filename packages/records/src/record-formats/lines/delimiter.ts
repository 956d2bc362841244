import { borders, delimiterBoundary } from "@x/channel/internal";
import type { Needle } from "../../scanning/scan-engine";
import { scanEngine } from "../../scanning/scan-kernel";
import type { FoundList } from "../found-list";
import type { LineFormat, LineScanner } from "./line-format";

/** The scan kernel has room for this many bytes of a delimiter. */
export const LONGEST_DELIMITER = 1024;

class DelimiterScanner implements LineScanner {
  unfinished = 0;
  readonly #engine = scanEngine();
  readonly #needle: Needle;
  #position = 0;
  /** How many bytes of the delimiter the last chunk ended with. */
  #matched = 0;

  constructor(needle: Needle) {
    this.#needle = needle;
  }

  scan(chunk: Uint8Array, found: FoundList): void {
    const { starts, ends } = this.#engine;
    const count = this.#engine.findDelimiters(
      chunk,
      this.#position - found.origin,
      this.#needle,
      this.#matched,
    );
    found.addAll(this.unfinished, starts, ends, count);
    if (count > 0) this.unfinished = found.origin + starts[count];
    this.#matched = this.#engine.pending;
    this.#position += chunk.length;
  }

  finish(found: FoundList): void {
    if (this.unfinished < this.#position) found.add(this.unfinished, this.#position);
  }
}

export const toHex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

/** Records that end at the leftmost matches of some bytes, as `String.split` finds them. */
export function endingWith(delimiter: Uint8Array): LineFormat {
  const needle = { bytes: delimiter, borders: borders(delimiter) };
  return {
    key: toHex(delimiter),
    lookahead: delimiter.length,
    boundary: delimiterBoundary(delimiter),
    scanner: () => new DelimiterScanner(needle),
  };
}
