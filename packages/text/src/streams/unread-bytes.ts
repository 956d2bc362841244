import { closedError } from "../errors";
import type { Chunks } from "./chunks";

/**
 * The bytes of a stream that have arrived and are not consumed yet, side by side. Its storage grows with what
 * arrives, never with what a length in the data promises.
 */
export class UnreadBytes {
  /** Holds them from `start` on. Both change with every wait. */
  storage: Uint8Array = new Uint8Array(0);
  start = 0;
  length = 0;
  /** Where the first of them lies in the stream. */
  position = 0;

  readonly #chunks: Chunks;
  #isPulling = false;
  #hasEnded = false;
  #failure: { error: unknown } | undefined;
  #wake = (): void => {};

  constructor(chunks: Chunks) {
    this.#chunks = chunks;
  }

  /** Waits until there are `count` bytes, and tells whether there are: false if the stream ends first. */
  async waitFor(count: number, signal: AbortSignal | undefined): Promise<boolean> {
    while (this.length < count && !this.#hasEnded) {
      if (this.#failure) throw this.#failure.error;
      await this.#nextArrival(signal);
    }
    return this.length >= count;
  }

  /** Lends `count` bytes, from `offset` bytes on, until the next wait. */
  view(offset: number, count: number): Uint8Array {
    return this.storage.subarray(this.start + offset, this.start + offset + count);
  }

  consume(count: number): void {
    this.start += count;
    this.length -= count;
    this.position += count;
  }

  /** Also rejects a call that waits. */
  close(): Promise<void> {
    this.#failure = { error: closedError("The reader") };
    this.#wake();
    return this.#chunks.close(this.#isPulling);
  }

  /** An abort ends only the wait. The chunk is still kept when it comes. */
  async #nextArrival(signal: AbortSignal | undefined): Promise<void> {
    signal?.throwIfAborted();
    await new Promise<void>((resolve) => {
      this.#wake = () => resolve();
      signal?.addEventListener("abort", this.#wake);
      if (!this.#isPulling) void this.#pull();
    });
    signal?.removeEventListener("abort", this.#wake);
    signal?.throwIfAborted();
  }

  async #pull(): Promise<void> {
    this.#isPulling = true;
    try {
      const chunk = await this.#chunks.next();
      if (chunk) this.#append(chunk);
      // A stream that was closed ends early, which says nothing about its data.
      else this.#hasEnded = !this.#failure;
    } catch (error) {
      this.#failure ??= { error };
    }
    this.#isPulling = false;
    this.#wake();
  }

  #append(chunk: Uint8Array): void {
    const needed = this.length + chunk.length;
    if (this.start + needed > this.storage.length) {
      // Room for as much again keeps the copying linear, however small the chunks are.
      const wanted = this.length + needed;
      const storage = wanted > this.storage.length ? new Uint8Array(wanted) : this.storage;
      storage.set(this.view(0, this.length));
      this.storage = storage;
      this.start = 0;
    }
    this.storage.set(chunk, this.start + this.length);
    this.length = needed;
  }
}
