import type { Sink } from "@x/channel";

/** Stands before a sink, so that the sink is given only full buffers until `flush`. */
export class OutputBuffer {
  readonly #sink: Pick<Sink, "write">;
  readonly #buffer: Uint8Array;
  #length = 0;

  constructor(sink: Pick<Sink, "write">, size: number) {
    this.#sink = sink;
    this.#buffer = new Uint8Array(size);
  }

  get size(): number {
    return this.#buffer.length;
  }

  /** Lends the free part, which is never empty, to be filled in place. */
  get free(): Uint8Array {
    return this.#buffer.subarray(this.#length);
  }

  /** Takes the first `count` bytes of `free`. */
  async commit(count: number): Promise<void> {
    this.#length += count;
    if (this.#length === this.size) await this.flush();
  }

  /** Whole buffers' worth of `bytes` go to the sink as views, without a copy. */
  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + this.size - this.#length);
      at += part.length;
      if (part.length === this.size) await this.#sink.write(part);
      else {
        this.free.set(part);
        await this.commit(part.length);
      }
    }
  }

  async flush(): Promise<void> {
    const held = this.#buffer.subarray(0, this.#length);
    this.#length = 0;
    if (held.length > 0) await this.#sink.write(held);
  }
}
