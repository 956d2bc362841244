import { ByteQueue } from "@x/ring/internal";
import { MORE, type Steps } from "./steps";

const EMPTY: Uint8Array = new Uint8Array(0);

/**
 * A decoder's window onto the stored bytes. A chunk is borrowed as it is; only what is left of it
 * when more is asked for moves to a queue, where the next chunk joins it.
 */
export class Input {
  /** The size of the stored data, where it can be read at any position. */
  readonly size: number | undefined;
  /** Bytes from this stored position on stay in reach of `seek`, even in a stream. */
  keepFrom: number = Number.POSITIVE_INFINITY;
  /** How many bytes the decoder would like for each `MORE`. A stream that is quick gathers them; a slow one is not held up. */
  wish = 0;

  readonly #queue = new ByteQueue();
  #bytes = EMPTY;
  #base = 0;
  #position = 0;
  #ended = false;

  constructor(size?: number) {
    this.size = size;
  }

  /** An input that holds all its bytes, the first of which is at stored position `at`. */
  static of(bytes: Uint8Array, at = 0): Input {
    const input = new Input();
    input.seek(at);
    input.push(bytes);
    input.finish();
    return input;
  }

  /** The stored position of the next byte. */
  get position(): number {
    return this.#position;
  }

  /** Lends the bytes at hand from `position` on, until the decoder next yields `MORE`. */
  get view(): Uint8Array {
    return this.#bytes.subarray(this.#position - this.#base);
  }

  /** The length of `view`. */
  get available(): number {
    return this.filled - this.#position;
  }

  /** The stored position just past `view`, where the next chunk must start. */
  get filled(): number {
    return this.#base + this.#bytes.length;
  }

  /** Waits until `view` holds `count` bytes. False if the data ends first. */
  *need(count: number): Steps<boolean> {
    while (this.available < count && !this.#ended) yield MORE;
    return this.available >= count;
  }

  skip(count: number): void {
    this.seek(this.#position + count);
  }

  /** Skips bytes that need not be at hand, and need never be read. False if the data ends first. */
  *pass(count: number): Steps<boolean> {
    if (count === 0) return true;
    this.skip(count - 1);
    if (!(yield* this.need(1))) return false;
    this.skip(1);
    return true;
  }

  /** Skips zero bytes. False if the data ends with them. */
  *skipZeros(): Steps<boolean> {
    while (yield* this.need(1)) {
      const { view } = this;
      let zeros = 0;
      while (zeros < view.length && view[zeros] === 0) zeros++;
      this.skip(zeros);
      if (zeros < view.length) return true;
    }
    return false;
  }

  /** Moves to a stored position. Going back past `keepFrom` needs a `size`. */
  seek(position: number): void {
    if (position < this.#base) this.#ended = false;
    if (position < this.#base || position > this.filled) {
      this.#queue.clear();
      this.#bytes = EMPTY;
      this.#base = position;
    }
    this.#position = position;
  }

  /** For whoever runs the decoder, on `MORE`: drops what was consumed and lets go of the borrowed chunk. */
  detach(): void {
    const consumed = Math.max(0, Math.min(this.#position, this.keepFrom) - this.#base);
    this.#base += consumed;
    if (this.#queue.length > 0) {
      this.#queue.skip(consumed);
      this.#bytes = this.#bytes.subarray(consumed);
    } else {
      // Not even a view of the chunk is kept, since its buffer may be given away to another thread.
      this.#queue.writeAll(this.#bytes.subarray(consumed));
      this.#bytes = this.#queue.contiguous();
    }
  }

  /** For whoever runs the decoder, after `detach`: adds the bytes that start at `filled`. */
  push(chunk: Uint8Array): void {
    if (this.#queue.length > 0) this.#queue.writeAll(chunk);
    this.#bytes = this.#queue.length > 0 ? this.#queue.contiguous() : chunk;
  }

  /** For whoever runs the decoder, after `detach`: how many bytes before `filled` are still needed. */
  get kept(): number {
    return this.#queue.length;
  }

  /** For whoever runs the decoder, after `detach`: borrows a chunk that starts with the `kept` bytes, in their place. */
  replace(chunk: Uint8Array): void {
    this.#queue.clear();
    this.#bytes = chunk;
  }

  /** For whoever runs the decoder, after `detach`: there are no bytes at `filled`. */
  finish(): void {
    if (this.#queue.length > 0) this.#bytes = this.#queue.contiguous();
    this.#ended = true;
  }
}
