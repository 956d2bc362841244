import { checkBytes, closedError } from "@x/channel/internal";
import { checkLevel, checkNewInput, DEFLATE_LEVELS, type Levels, noDictionary } from "./checks";
import type { Compressor, CompressorOptions } from "./contracts";

/** A format whose blocks are compressed each on its own. */
export interface BlockEncoding {
  /** For messages. */
  readonly name: string;
  /** The decoded size of every block but the last, and but those that a flush ends. */
  readonly blockSize: number;
  /** Deflate's by default. */
  readonly levels?: Levels;
  /** Called before each stream. */
  begin?(): void;
  /** Lends the stored form of a block, which is never empty, until the next call. */
  encode(block: Uint8Array, level: number): Uint8Array;
  /** What ends a stream. */
  end?(isEmpty: boolean): Uint8Array;
  close?(): void;
}

const NOTHING: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** Gathers small inputs into full blocks, and encodes the blocks of a large one where they lie. */
export class BlockCompressor implements Compressor, Disposable {
  bytesRead = 0;
  bytesWritten = 0;

  readonly #encoding: BlockEncoding;
  readonly #block: Uint8Array;
  #level: number;
  #gathered = 0;
  #input = NOTHING;
  #output = NOTHING;
  #state: "going" | "flushing" | "finishing" | "ended" | "closed" = "going";

  constructor(encoding: BlockEncoding, options?: CompressorOptions) {
    this.#encoding = encoding;
    this.#block = new Uint8Array(encoding.blockSize);
    this.#level = (encoding.levels ?? DEFLATE_LEVELS).usual;
    this.reset(options);
  }

  get needsInput(): boolean {
    return this.#state === "going" && this.#input.length === 0 && this.#output.length === 0;
  }

  get finished(): boolean {
    return this.#state === "ended" && this.#output.length === 0;
  }

  setInput(bytes: Uint8Array): void {
    this.#checkOpen();
    checkNewInput(bytes, this.#input.length, this.#state === "finishing" || this.#state === "ended");
    this.#input = bytes;
  }

  setDictionary(): void {
    this.#checkOpen();
    throw noDictionary(this.#encoding.name);
  }

  flush(): void {
    this.#checkOpen();
    if (this.#state === "going") this.#state = "flushing";
  }

  finish(): void {
    this.#checkOpen();
    if (this.#state !== "ended") this.#state = "finishing";
  }

  compress(into: Uint8Array): number {
    this.#checkOpen();
    checkBytes("into", into);
    let count = 0;
    while (count < into.length && !this.needsInput && !this.finished) {
      if (this.#output.length === 0) this.#output = this.#advance();
      const part = this.#output.subarray(0, into.length - count);
      into.set(part, count);
      count += part.length;
      this.#output = this.#output.subarray(part.length);
    }
    this.bytesWritten += count;
    return count;
  }

  reset({ level = this.#level }: CompressorOptions = {}): void {
    this.#checkOpen();
    checkLevel(level, this.#encoding.levels);
    this.#encoding.begin?.();
    this.#level = level;
    this.#state = "going";
    this.#gathered = 0;
    this.#input = NOTHING;
    this.#output = NOTHING;
    this.bytesRead = 0;
    this.bytesWritten = 0;
  }

  close(): void {
    if (this.#state !== "closed") this.#encoding.close?.();
    this.#state = "closed";
    this.#input = NOTHING;
    this.#output = NOTHING;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  /** Takes the next step, and gives what it stored, if anything. */
  #advance(): Uint8Array {
    const size = this.#block.length;
    const part = this.#input.subarray(0, size - this.#gathered);
    this.#input = this.#input.subarray(part.length);
    this.bytesRead += part.length;
    if (part.length === size) return this.#encoding.encode(part, this.#level);
    this.#block.set(part, this.#gathered);
    this.#gathered += part.length;
    if (this.#gathered < size && this.#state === "going") return NOTHING;
    if (this.#gathered > 0) {
      const block = this.#block.subarray(0, this.#gathered);
      this.#gathered = 0;
      return this.#encoding.encode(block, this.#level);
    }
    this.#state = this.#state === "flushing" ? "going" : "ended";
    return (this.#state === "ended" && this.#encoding.end?.(this.bytesRead === 0)) || NOTHING;
  }

  #checkOpen(): void {
    if (this.#state === "closed") throw closedError("The compressor");
  }
}
