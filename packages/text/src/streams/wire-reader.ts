import { checkOptions, checkPosition } from "../arguments";
import { closedError, dataError } from "../errors";
import { Text } from "../text";
import { decodeAt, type Utf8Options } from "../utf8";
import { cutIntegerError, vIntAsBigint, vIntAsNumber, vIntSizeFrom, vIntValue } from "../vint";
import { checkReadable, cutTextError, type TextWireOptions } from "../wire";
import { chunksOf, type WireInput } from "./chunks";
import { UnreadBytes } from "./unread-bytes";

/** Options of any read of a `WireReader`. */
export interface WireReadOptions {
  /** Rejects the read with the signal's reason. */
  signal?: AbortSignal;
}

/** A text whose length has been read. Its content is the `length` bytes from `start` on. */
interface TextPlace {
  readonly position: number;
  readonly start: number;
  readonly length: number;
}

/**
 * Reads texts and integers in Hadoop's wire form from a stream, one call at a time. A read that fails or is aborted
 * consumes nothing, and one that meets the end rejects with `ERR_TRUNCATED`: ask `atEnd` where the data may end.
 *
 * @example
 * ```js
 * import { WireReader } from "@x/text";
 *
 * const reader = new WireReader(new Blob([Uint8Array.of(2, 104, 105, 7)]).stream());
 * console.log(await reader.readString(), await reader.readVInt(), await reader.atEnd()); // hi 7 true
 * await reader.close();
 * ```
 */
export class WireReader {
  readonly #unread: UnreadBytes;
  /** Set from the time when `skipText` has discarded a part of a text until it has discarded all. */
  #skipping: TextPlace | undefined;
  #isReading = false;
  #closing: Promise<void> | undefined;

  /** Takes over `input`: it reads ahead in it, and closes it. */
  constructor(input: WireInput) {
    this.#unread = new UnreadBytes(chunksOf(input));
  }

  /** The number of bytes consumed, which is where the next value starts. */
  get position(): number {
    return this.#unread.position;
  }

  /** Whether no byte is left. It waits for the next one, or for the end. */
  atEnd(options: WireReadOptions = {}): Promise<boolean> {
    return this.#read(options, async () => !(await this.#unread.waitFor(1, options.signal)));
  }

  /** The next text, as a new `Text` or in the storage of `into`. */
  readText(options: WireReadOptions & TextWireOptions & { into?: Text } = {}): Promise<Text> {
    return this.#readContent(options, (bytes) => options.into?.set(bytes) ?? new Text(bytes));
  }

  /** The next text, as a string. */
  readString(options: WireReadOptions & TextWireOptions & Utf8Options = {}): Promise<string> {
    return this.#readContent(options, (bytes, start) => decodeAt(bytes, start, options));
  }

  /** Passes the next text without holding it. If this is aborted, it must be called again before any other read. */
  skipText(options: WireReadOptions & TextWireOptions = {}): Promise<void> {
    return this.#alone(options, async () => {
      const unread = this.#unread;
      this.#skipping ??= await this.#findText(options);
      const { position, start, length } = this.#skipping;
      const end = start + length;
      while (unread.position < end) {
        if (!(await unread.waitFor(1, options.signal)))
          throw cutTextError(position, length, unread.position - start);
        unread.consume(Math.min(unread.length, end - unread.position));
      }
      this.#skipping = undefined;
    });
  }

  /** The next variable-length integer, as a number. Beyond 2^53 it rejects with `ERR_LIMIT`. */
  readVInt(options: WireReadOptions = {}): Promise<number> {
    return this.#readInteger(options, vIntAsNumber);
  }

  /** The next variable-length integer, as a bigint. */
  readVLong(options: WireReadOptions = {}): Promise<bigint> {
    return this.#readInteger(options, vIntAsBigint);
  }

  /** The next `length` bytes as they are, for a field of any other type. */
  readBytes(length: number, options: WireReadOptions = {}): Promise<Uint8Array> {
    return this.#read(options, async () => {
      const unread = this.#unread;
      checkPosition("length", length);
      if (!(await unread.waitFor(length, options.signal))) {
        const message = `${length} bytes are wanted at byte ${unread.position}, but only ${unread.length} follow`;
        throw dataError("ERR_TRUNCATED", unread.position, message);
      }
      const bytes = unread.view(0, length).slice();
      unread.consume(length);
      return bytes;
    });
  }

  /** Closes the input, once. A read that waits, and every later one, rejects with `ERR_CLOSED`. */
  close(): Promise<void> {
    this.#closing ??= this.#unread.close();
    return this.#closing;
  }

  /** As `close`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Waits for all of the next integer, and returns its number of bytes. */
  async #findInteger({ signal }: WireReadOptions): Promise<number> {
    const unread = this.#unread;
    if (unread.length === 0 && !(await unread.waitFor(1, signal))) throw cutIntegerError(unread.position);
    const size = vIntSizeFrom(unread.storage[unread.start]);
    if (unread.length < size && !(await unread.waitFor(size, signal))) throw cutIntegerError(unread.position);
    return size;
  }

  /** Waits for the length of the next text, and checks it. */
  async #findText(options: WireReadOptions & TextWireOptions): Promise<TextPlace> {
    const size = await this.#findInteger(options);
    const { storage, start, position } = this.#unread;
    const length = vIntValue(storage, start, start + size);
    checkReadable(length, position, options);
    return { position, start: position + size, length };
  }

  #readInteger<T>(
    options: WireReadOptions,
    make: (bytes: Uint8Array, offset: number, end: number, position: number) => T,
  ): Promise<T> {
    return this.#read(options, async () => {
      const size = await this.#findInteger(options);
      const { storage, start, position } = this.#unread;
      const value = make(storage, start, start + size, position);
      this.#unread.consume(size);
      return value;
    });
  }

  #readContent<T>(
    options: WireReadOptions & TextWireOptions,
    make: (content: Uint8Array, start: number) => T,
  ): Promise<T> {
    return this.#read(options, async () => {
      const unread = this.#unread;
      const { position, start, length } = await this.#findText(options);
      const lengthBytes = start - position;
      const size = lengthBytes + length;
      if (unread.length < size && !(await unread.waitFor(size, options.signal)))
        throw cutTextError(position, length, unread.length - lengthBytes);
      const value = make(unread.view(lengthBytes, length), start);
      unread.consume(size);
      return value;
    });
  }

  /** For a call that must start where a value does. */
  #read<T>(options: WireReadOptions, call: () => Promise<T>): Promise<T> {
    return this.#alone(options, () => {
      if (this.#skipping) throw new TypeError("A text has been skipped in part: call skipText again first");
      return call();
    });
  }

  /** Two calls at once would both take the same bytes. */
  async #alone<T>(options: WireReadOptions, call: () => Promise<T>): Promise<T> {
    checkOptions(options, "{ signal }");
    if (this.#closing) throw closedError("The reader");
    if (this.#isReading) throw new TypeError("A reader serves one call at a time: await the last one first");
    options.signal?.throwIfAborted();
    this.#isReading = true;
    try {
      return await call();
    } finally {
      this.#isReading = false;
    }
  }
}
