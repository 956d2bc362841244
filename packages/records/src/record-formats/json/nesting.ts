import { XioError } from "@x/channel";
import { scanEngine } from "../../scanning/scan-kernel";
import { LF } from "../lines/line-ends";
import { COLON, COMMA, isOpening, isSpace, OPEN_ARRAY, showByte, TO_CLOSING } from "./bytes";

const DEEPEST = 10_000;

export const invalidJson = (problem: string): XioError =>
  new XioError("ERR_INVALID_RECORD", `invalid JSON: ${problem}`);

export const unclosedString = (): XioError =>
  invalidJson("a line ends inside a string, so it may be cut short");

/** Goes through an object or array from bracket to bracket, as the kernel finds them. */
export class Nesting {
  readonly #engine = scanEngine();
  readonly #openings = new Uint8Array(DEEPEST);
  #depth = 0;
  #stringState = 0;
  /** The last byte before this chunk that is not white space. */
  #lastByte = 0;
  /** The kernel's hits count from this byte of the chunk; -1 if it has not searched the chunk. */
  #searchedFrom = -1;
  #hitCount = 0;
  #nextHit = 0;

  /** For each new chunk, and after bytes whose quotes are not those of JSON. */
  forgetHits(): void {
    this.#searchedFrom = -1;
  }

  open(bracket: number): void {
    this.#openings[0] = bracket;
    this.#lastByte = bracket;
    this.#depth = 1;
    this.#stringState = 0;
  }

  /** Returns the position just past the closing bracket, or -1 if the chunk ends first. */
  skip(chunk: Uint8Array, from: number): number {
    const engine = this.#engine;
    if (this.#searchedFrom < 0) {
      this.#hitCount = engine.findBrackets(chunk.subarray(from), this.#stringState);
      this.#searchedFrom = from;
      this.#nextHit = 0;
    }
    const { hits } = engine;
    const base = this.#searchedFrom;
    const count = this.#hitCount;
    const openings = this.#openings;
    let depth = this.#depth;
    let i = this.#nextHit;
    while (i < count && base + hits[i] < from) i++;
    for (; i < count; i++) {
      const at = base + hits[i];
      const byte = chunk[at];
      if (isOpening(byte)) {
        const before = this.#byteBefore(chunk, at);
        // This is what shows soon that a line is cut short: whole values follow it with no commas between them.
        if (before !== COLON && before !== COMMA && before !== OPEN_ARRAY)
          throw invalidJson("a value starts where none can, so this one may be cut short");
        if (depth === DEEPEST)
          throw new XioError("ERR_LIMIT", `the JSON value is nested more than ${DEEPEST} deep`);
        openings[depth++] = byte;
      } else if (byte !== openings[--depth] + TO_CLOSING) {
        throw byte === LF
          ? unclosedString()
          : invalidJson(`${showByte(byte)} closes ${showByte(openings[depth])}`);
      } else if (depth === 0) {
        this.#nextHit = i + 1;
        return at + 1;
      }
    }
    this.#depth = depth;
    this.#stringState = engine.stringState;
    this.#lastByte = this.#byteBefore(chunk, chunk.length);
    return -1;
  }

  #byteBefore(chunk: Uint8Array, end: number): number {
    for (let at = end - 1; at >= 0; at--) if (!isSpace(chunk[at])) return chunk[at];
    return this.#lastByte;
  }
}
