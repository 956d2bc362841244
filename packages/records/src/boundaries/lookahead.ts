import type { Window } from "../record-formats/head";

type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

/** Pieces that can be looked into before they are taken. What it gives is lent until it is next asked for bytes. */
export class Lookahead {
  /** How many bytes have been taken. */
  position = 0;
  readonly #pieces: Pieces;
  /** The bytes that have been read and not taken: a part of a lent piece, or of the buffer. */
  #waiting: Uint8Array = new Uint8Array(0);
  #buffer = new Uint8Array(0);
  #isDone = false;
  #failure: { error: unknown } | undefined;

  constructor(pieces: Pieces) {
    this.#pieces = pieces;
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined;
  }

  /** Some of the next bytes, without a copy; none at the end. */
  async some(): Promise<Uint8Array> {
    while (this.#waiting.length === 0 && !this.#isDone) this.#waiting = await this.#read();
    if (this.#waiting.length === 0) this.throwIfFailed();
    return this.#waiting;
  }

  /** The next `length` bytes, or fewer at the end. A failure to read is an end too, until `throwIfFailed`. */
  async peek(length: number): Promise<Window> {
    while (this.#waiting.length < length && !this.#isDone) {
      this.#keep(new Uint8Array(0));
      this.#keep(await this.#read());
    }
    return { bytes: this.#waiting.subarray(0, length), isLast: this.#waiting.length < length };
  }

  /** Takes bytes that have been seen. */
  take(length: number): Uint8Array {
    const bytes = this.#waiting.subarray(0, length);
    this.#waiting = this.#waiting.subarray(length);
    this.position += bytes.length;
    return bytes;
  }

  /** Takes all that is left, and closes the pieces. */
  async *rest(): Pieces {
    try {
      if (this.#waiting.length > 0) yield { bytes: this.take(this.#waiting.length) };
      this.#waiting = this.#buffer = new Uint8Array(0);
      this.throwIfFailed();
      yield* this.#pieces;
    } finally {
      await this.close();
    }
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure.error;
  }

  async close(): Promise<void> {
    await this.#pieces.return();
  }

  async #read(): Promise<Uint8Array> {
    try {
      const next = await this.#pieces.next();
      if (!next.done) return next.value.bytes;
    } catch (error) {
      this.#failure = { error };
    }
    this.#isDone = true;
    return new Uint8Array(0);
  }

  /** Has the waiting bytes lie in the buffer, and `more` after them. */
  #keep(more: Uint8Array): void {
    const waiting = this.#waiting;
    const length = waiting.length + more.length;
    let start = waiting.byteOffset;
    if (waiting.buffer !== this.#buffer.buffer || start + length > this.#buffer.length) {
      if (length * 1.5 > this.#buffer.length) this.#buffer = new Uint8Array(length * 2);
      this.#buffer.set(waiting);
      start = 0;
    }
    this.#buffer.set(more, start + waiting.length);
    this.#waiting = this.#buffer.subarray(start, start + length);
  }
}
