import { checkCount, checkOptions } from "./arguments";
import { type NumberFormat, type NumberOfFormat, numberCodec } from "./numbers";
import { Ring } from "./ring";
import { type RingOptions, Wrapped } from "./storage";
import { borrow, decode, encode, wholeCharacters } from "./strings";
import { checkKind, type TypedArray } from "./typed-array";

/** How `ByteRing.readString` reads. */
export interface ReadStringOptions {
  /** Reads at most this many bytes, instead of all that are stored. */
  maxBytes?: number;
  /** Invalid UTF-8 throws `ERR_INVALID_TEXT`, the default, or becomes U+FFFD. */
  invalid?: "error" | "replace";
  /** No more bytes will come, so a last character that is cut off is invalid instead of left stored. */
  final?: boolean;
}

/**
 * A ring of bytes that also reads and writes UTF-8 strings and numbers.
 *
 * @example
 * ```js
 * import { ByteRing } from "@x/ring";
 *
 * const ring = new ByteRing({ capacity: 4 });
 * console.log(ring.write(Uint8Array.of(1, 2, 3, 4, 5)), ring.shift()); // 4 1
 * ```
 */
export class ByteRing extends Ring<Uint8Array> {
  constructor(options?: RingOptions) {
    super(Uint8Array, options);
  }

  /** A `ByteRing` of fixed size in `storage`, not a copy. It holds the `length` bytes from `start`. */
  static override wrap(storage: Uint8Array, start?: number, length?: number): ByteRing;
  /** Any other kind of array throws `TypeError`. */
  static override wrap<A extends TypedArray>(storage: A, start?: number, length?: number): never;
  static override wrap(storage: Uint8Array, start = 0, length = 0): ByteRing {
    checkKind(storage, "Uint8Array");
    return new ByteRing(new Wrapped(storage, start, length));
  }

  /** Appends the bytes of any buffer or view, as they lie in memory, or returns false and appends none. */
  writeBytes(data: ArrayBufferView | ArrayBufferLike): boolean {
    if (ArrayBuffer.isView(data))
      return this.writeAll(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    if (!/ArrayBuffer$/.test(data?.[Symbol.toStringTag])) {
      throw new TypeError(`Expected an ArrayBuffer or a view of one, got ${typeof data}`);
    }
    return this.writeAll(new Uint8Array(data));
  }

  /** Appends a string as UTF-8, or returns false and appends nothing. A lone surrogate becomes U+FFFD. */
  writeString(value: string): boolean {
    if (typeof value !== "string") throw new TypeError(`Expected a string, got ${typeof value}`);
    return this.writeAll(encode(value));
  }

  /** Removes and returns whole UTF-8 characters. The bytes of an incomplete last one stay stored. */
  readString(options: ReadStringOptions = {}): string {
    checkOptions(options, "{ maxBytes: 80 }");
    const { maxBytes = this.length, invalid = "error", final = false } = options;
    checkCount("maxBytes", maxBytes);
    // A copy, because the bytes may wrap, and browsers don't decode shared memory.
    const bytes = borrow(Math.min(maxBytes, this.length));
    this.peek(bytes);
    const next = this.at(bytes.length);
    const count = final && next === undefined ? bytes.length : wholeCharacters(bytes, next);
    const value = decode(count < bytes.length ? bytes.subarray(0, count) : bytes, invalid);
    this.skip(count);
    return value;
  }

  /** Appends a number, or returns false if it has no room. An integer that the format can't hold throws. */
  writeNumber<F extends NumberFormat>(format: F, value: NumberOfFormat<F> | number): boolean {
    const codec = numberCodec(format);
    codec.encode(value);
    return this.writeAll(codec.bytes);
  }

  /** Removes and returns a number, or returns `undefined` until all its bytes are stored. */
  readNumber<F extends NumberFormat>(format: F): NumberOfFormat<F> | undefined {
    const codec = numberCodec(format);
    return this.readAll(codec.bytes) ? (codec.decode() as NumberOfFormat<F>) : undefined;
  }

  /** The number that begins at byte `index`, or `undefined` until all its bytes are stored. */
  peekNumber<F extends NumberFormat>(format: F, index = 0): NumberOfFormat<F> | undefined {
    const codec = numberCodec(format);
    checkCount("index", index);
    if (index + codec.bytes.length > this.length) return undefined;
    this.peek(codec.bytes, index);
    return codec.decode() as NumberOfFormat<F>;
  }

  /** The name in `toString`. */
  override get [Symbol.toStringTag](): string {
    return "ByteRing";
  }
}
