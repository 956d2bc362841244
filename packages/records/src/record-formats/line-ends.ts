import { LINE_END_BOUNDARY } from "@x/channel/internal";
import { scanEngine } from "../scanning/scan-kernel";
import type { RecordFormat, RecordScanner } from "./record-format";

const LF = 0x0a;
const CR = 0x0d;

class LineScanner implements RecordScanner {
  readonly #engine = scanEngine();
  readonly starts = this.#engine.starts;
  readonly ends = this.#engine.ends;
  #lastByte = LF;

  /** After a CR the line has ended, but an LF that belongs to its end may still come. */
  get isAtBoundary(): boolean {
    return this.#lastByte === LF;
  }

  scan(chunk: Uint8Array, held: number): number {
    const start = this.#enter(chunk);
    const count = this.#engine.findLineEnds(chunk.subarray(start), held + start);
    this.starts[0] = start;
    return count;
  }

  count(chunk: Uint8Array): number {
    return this.#engine.countLineEnds(chunk.subarray(this.#enter(chunk)));
  }

  finish(): boolean {
    return this.#lastByte !== LF && this.#lastByte !== CR;
  }

  /** Takes note of a chunk, and returns where to search it from: 1 if its first byte completes a CRLF. */
  #enter(chunk: Uint8Array): number {
    const completesCrlf = this.#lastByte === CR && chunk[0] === LF;
    this.#lastByte = chunk[chunk.length - 1];
    return completesCrlf ? 1 : 0;
  }
}

/** LF, CRLF and CR each end a record. */
export const lineEnds: RecordFormat = {
  key: "",
  lookahead: 1,
  boundary: LINE_END_BOUNDARY,
  scanner: () => new LineScanner(),
};
