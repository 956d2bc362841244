import { LINE_END_BOUNDARY } from "@x/channel/internal";
import { scanEngine } from "../../scanning/scan-kernel";
import type { FoundList } from "../found-list";
import type { LineFormat, LineScanner } from "./line-format";

export const LF = 0x0a;
export const CR = 0x0d;

class LineEndScanner implements LineScanner {
  unfinished = 0;
  readonly #engine = scanEngine();
  #position = 0;
  #lastByte = LF;

  scan(chunk: Uint8Array, found: FoundList): void {
    const rest = this.#enter(chunk);
    const { starts, ends } = this.#engine;
    const count = this.#engine.findLineEnds(rest, this.#position - rest.length - found.origin);
    found.addAll(this.unfinished, starts, ends, count);
    if (count > 0) this.unfinished = found.origin + starts[count];
  }

  count(chunk: Uint8Array): number {
    return this.#engine.countLineEnds(this.#enter(chunk));
  }

  finish(found: FoundList): void {
    if (this.#lastByte !== LF && this.#lastByte !== CR) found.add(this.unfinished, this.#position);
  }

  /** Takes note of a chunk, and returns it without a first byte that completes a CRLF. */
  #enter(chunk: Uint8Array): Uint8Array {
    const completesCrlf = this.#lastByte === CR && chunk[0] === LF;
    if (completesCrlf) this.unfinished = this.#position + 1;
    this.#lastByte = chunk[chunk.length - 1];
    this.#position += chunk.length;
    return completesCrlf ? chunk.subarray(1) : chunk;
  }
}

/** LF, CRLF and CR each end a record. */
export const lineEnds: LineFormat = {
  key: "",
  lookahead: 1,
  boundary: LINE_END_BOUNDARY,
  scanner: () => new LineEndScanner(),
};
