import { changedError } from "./same-file";

const KEPT_BYTES = 64 * 1024;

/**
 * What has been seen of a file that is only read in order: its first bytes, and where it ends. Every
 * download must agree with them. For a generated file, whose headers tell nothing, that is the only proof.
 */
export class KnownContent {
  readonly #head = new Uint8Array(KEPT_BYTES);
  /** The furthest that any download has come. */
  #reached = 0;
  #size: number | undefined;

  /** Passes on the chunks of a download from the first byte, each only after it has been compared. */
  async *check(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let position = 0;
    for await (const chunk of chunks) {
      if (position < KEPT_BYTES) this.#compareAndKeep(chunk.subarray(0, KEPT_BYTES - position), position);
      position += chunk.length;
      if (this.#size !== undefined && position > this.#size) throw changedError("it is longer");
      this.#reached = Math.max(this.#reached, position);
      yield chunk;
    }
    if (position < this.#reached) throw changedError("it is shorter");
    this.#size = position;
  }

  #compareAndKeep(bytes: Uint8Array, position: number): void {
    const known = this.#head.subarray(position, Math.min(this.#reached, position + bytes.length));
    if (known.some((byte, i) => byte !== bytes[i])) throw changedError("it starts with other bytes");
    this.#head.set(bytes, position);
  }
}
