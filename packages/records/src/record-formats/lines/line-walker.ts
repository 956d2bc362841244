import { FoundList } from "../found-list";
import type { LineFormat, LineScanner } from "./line-format";

/** Lines that follow each other. They are lent. */
export interface LineRun {
  /** Holds the lines, or at least as much of their beginnings as the walker keeps. */
  readonly bytes: Uint8Array;
  /** Line `i` is `[starts[i], ends[i])`, counted from `bytes[0]`. */
  readonly starts: ArrayLike<number>;
  readonly ends: ArrayLike<number>;
  /** The position of `bytes[0]`. */
  readonly position: number;
}

/** Whether the bytes `[start, end)` begin with `prefix`. */
export function startsWith(
  bytes: Uint8Array,
  start: number,
  end: number,
  prefix: Uint8Array | undefined,
): boolean {
  if (!prefix || bytes[start] !== prefix[0] || end - start < prefix.length) return false;
  return prefix.every((byte, i) => bytes[start + i] === byte);
}

/** Shows whole lines to a format that judges them by how they begin, wherever the chunks end. */
export class LineWalker {
  /** Just past the last chunk. */
  position = 0;
  readonly #scanner: LineScanner;
  readonly #found = new FoundList();
  readonly #kept: Uint8Array;
  #keptLength = 0;

  /** Of a line that lies in several chunks, it keeps the first `most` bytes. */
  constructor(format: LineFormat, most: number) {
    this.#scanner = format.scanner();
    this.#kept = new Uint8Array(most);
  }

  /** The position of the line that has no end yet. */
  get unfinished(): number {
    return this.#scanner.unfinished;
  }

  /** What is kept of that line. */
  get beginning(): Uint8Array {
    return this.#kept.subarray(0, this.#keptLength);
  }

  take(chunk: Uint8Array, visit: (run: LineRun) => void): void {
    const { position, unfinished } = this;
    this.#found.clear(position);
    this.#scanner.scan(chunk, this.#found);
    this.position += chunk.length;
    const { starts, ends, length } = this.#found;
    const first = length > 0 && starts[0] < 0 ? 1 : 0;
    if (first === 1) {
      this.#keep(chunk);
      this.#visitKept(unfinished, position + ends[0], visit);
    }
    if (length > first)
      visit({
        bytes: chunk,
        starts: starts.subarray(first, length),
        ends: ends.subarray(first, length),
        position,
      });
    this.#keep(chunk.subarray(Math.max(0, this.unfinished - position)));
  }

  finish(visit: (run: LineRun) => void): void {
    if (this.unfinished < this.position) this.#visitKept(this.unfinished, this.position, visit);
  }

  #keep(bytes: Uint8Array): void {
    const part = bytes.subarray(0, this.#kept.length - this.#keptLength);
    this.#kept.set(part, this.#keptLength);
    this.#keptLength += part.length;
  }

  #visitKept(start: number, end: number, visit: (run: LineRun) => void): void {
    const bytes = this.beginning;
    this.#keptLength = 0;
    visit({ bytes, starts: [0], ends: [end - start], position: start });
  }
}
