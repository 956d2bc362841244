import { checkBytes, checkPosition, isBytes } from "./arguments";
import { compareRanges, compareWords } from "./compare";
import { findBytes } from "./search";
import { SLAB_TEXT, slabWithRoom } from "./slab";
import { decodeAt, decodeUtf8, encodeAt, encodeUtf8, type Utf8Options, utf8Length } from "./utf8";
import { codePointOf, sequenceSize } from "./validate";
import { vIntSize, writeVInt } from "./vint";
import { checkWritable, locate, type TextWireOptions } from "./wire";

/** What a `Text` is made from or compared with. A string stands for its UTF-8 bytes. */
export type TextLike = string | Uint8Array | Text;

const REPLACING: Utf8Options = { invalid: "replace" };

function sizeOf(content: string | Uint8Array): number {
  return typeof content === "string" ? utf8Length(content) : content.length;
}

function place(content: string | Uint8Array, into: Uint8Array, offset: number, size: number): void {
  if (typeof content === "string") encodeAt(content, into, offset, size);
  else into.set(content, offset);
}

/**
 * Changeable text held as UTF-8 bytes, as Hadoop's `Text`. Lengths and positions count bytes. Bytes
 * are copied in and not validated; a lone surrogate in a string becomes U+FFFD.
 *
 * @example
 * ```js
 * import { Text } from "@x/text";
 *
 * const text = new Text("abc");
 * console.log(text.toString(), text.hashCode()); // abc 126145
 * ```
 */
export class Text implements Iterable<number> {
  /** Hadoop's `DEFAULT_MAX_LEN`, to pass as `maxLength`. As there, it is not applied unless passed. */
  static get DEFAULT_MAX_LENGTH(): number {
    return 1_048_576;
  }

  #store: Uint8Array;
  /** Set while `#store` is a slab. */
  #words: DataView | undefined;
  #start = 0;
  #length = 0;
  #capacity = 0;

  constructor(value: TextLike = "") {
    const content = typeof value === "string" ? value : Text.#bytesOf(value);
    const length = sizeOf(content);
    if (length <= SLAB_TEXT) {
      const slab = slabWithRoom(length);
      this.#store = slab.bytes;
      this.#words = slab.words;
      this.#start = slab.used;
      slab.used += length;
    } else {
      this.#store = new Uint8Array(length);
    }
    this.#length = this.#capacity = length;
    place(content, this.#store, this.#start, length);
  }

  /** -1, 0 or 1 as `a` sorts before, with or after `b` by unsigned bytes, the order of `LC_ALL=C sort`. */
  static compare(a: TextLike, b: TextLike): number {
    if (a instanceof Text && b instanceof Text) {
      return a.#words && b.#words
        ? compareWords(a.#words, a.#start, a.#length, b.#words, b.#start, b.#length)
        : compareRanges(a.#store, a.#start, a.#end, b.#store, b.#start, b.#end);
    }
    const left = Text.#bytesOf(a);
    const right = Text.#bytesOf(b);
    return compareRanges(left, 0, left.length, right, 0, right.length);
  }

  /** `compare` for the serialized texts at two offsets, without copying or decoding them. */
  static compareSerialized(a: Uint8Array, b: Uint8Array, aOffset = 0, bOffset = 0): number {
    const left = locate(a, aOffset);
    const right = locate(b, bOffset);
    return compareRanges(a, left.start, left.end, b, right.start, right.end);
  }

  /** A copy of the serialized text at `offset`, and where it ends. */
  static deserialize(bytes: Uint8Array, offset = 0, options?: TextWireOptions): { text: Text; end: number } {
    const { start, end } = locate(bytes, offset, options);
    return { text: new Text(bytes.subarray(start, end)), end };
  }

  /** The serialized text at `offset` as a string, and where it ends. */
  static deserializeString(
    bytes: Uint8Array,
    offset = 0,
    options?: TextWireOptions & Utf8Options,
  ): { value: string; end: number } {
    const { start, end } = locate(bytes, offset, options);
    return { value: decodeAt(bytes.subarray(start, end), start, options), end };
  }

  /** A string in Hadoop's wire form. */
  static serializeString(value: string, options?: TextWireOptions & Utf8Options): Uint8Array {
    checkWritable(utf8Length(value), 0, options);
    return new Text(encodeUtf8(value, options)).serialize();
  }

  /** Where the serialized text at `offset` ends. */
  static skip(bytes: Uint8Array, offset = 0, options?: TextWireOptions): number {
    return locate(bytes, offset, options).end;
  }

  /** The number of bytes. */
  get length(): number {
    return this.#length;
  }

  /** The number of bytes that the storage holds. */
  get capacity(): number {
    return this.#capacity;
  }

  /** Lends the bytes, until the text next changes. */
  get bytes(): Uint8Array {
    if (this.#words) this.#moveOut(this.#capacity, this.#length);
    return this.#view();
  }

  /** The number of bytes in the wire form. */
  get serializedLength(): number {
    return vIntSize(this.#length) + this.#length;
  }

  /** A copy of the bytes. */
  copyBytes(): Uint8Array {
    return this.#store.slice(this.#start, this.#end);
  }

  /** Replaces the content, in the same storage if it fits. */
  set(value: TextLike): this {
    return this.#put(value, 0);
  }

  /** Adds to the end, in amortised linear time. */
  append(value: TextLike): this {
    return this.#put(value, this.#length);
  }

  /** Empties the text and keeps its storage. */
  clear(): this {
    this.#length = 0;
    return this;
  }

  /** Empties the text and gives its storage back. */
  release(): this {
    this.#moveOut(0, 0);
    return this.clear();
  }

  /** The code point whose bytes begin at `position`, or `undefined` if no valid character begins there. */
  codePointAt(position: number): number | undefined {
    if (!Number.isInteger(position) || position < 0 || position >= this.#length) return undefined;
    const size = sequenceSize(this.#store, this.#start + position, this.#end);
    return size < 0 ? undefined : codePointOf(this.#store, this.#start + position, size);
  }

  /** Yields each code point with its position. Invalid bytes give U+FFFD, as in `toString`. */
  *entries(): IterableIterator<[position: number, codePoint: number]> {
    for (let at = 0; at < this.#length; ) {
      const size = sequenceSize(this.#store, this.#start + at, this.#end);
      yield [at, size < 0 ? 0xfffd : codePointOf(this.#store, this.#start + at, size)];
      at += Math.abs(size);
    }
  }

  /** Yields each code point. */
  *[Symbol.iterator](): IterableIterator<number> {
    for (const entry of this.entries()) yield entry[1];
  }

  /** The first position of `needle` at or after `from`, or -1. Takes linear time. */
  indexOf(needle: TextLike, from = 0): number {
    checkPosition("from", from);
    return findBytes(this.#view(), Math.min(from, this.#length), Text.#bytesOf(needle));
  }

  /** Whether `other` is a text, a string or bytes, with the same bytes. */
  equals(other: unknown): boolean {
    if (other instanceof Text) return other.#length === this.#length && Text.compare(this, other) === 0;
    const isText = typeof other === "string" || isBytes((other as Text | undefined)?.bytes ?? other);
    return isText && Text.compare(this, other as TextLike) === 0;
  }

  /** Hadoop's hash of the bytes, a signed 32-bit integer. */
  hashCode(): number {
    const bytes = this.#store;
    let hash = 1;
    for (let i = this.#start, end = this.#end; i < end; i++)
      hash = (Math.imul(hash, 31) + ((bytes[i] << 24) >> 24)) | 0;
    return hash;
  }

  /** The text in Hadoop's wire form: its length as a variable-length integer, then its bytes. */
  serialize(options?: TextWireOptions): Uint8Array {
    checkWritable(this.#length, 0, options);
    const wire = new Uint8Array(this.serializedLength);
    this.serializeInto(wire);
    return wire;
  }

  /** Writes the wire form at `offset`, and returns where it ends. Without room it throws and writes nothing. */
  serializeInto(into: Uint8Array, offset = 0, options?: TextWireOptions): number {
    checkBytes(into);
    checkPosition("offset", offset);
    checkWritable(this.#length, offset, options);
    const end = offset + this.serializedLength;
    if (end > into.length) throw new RangeError(`The text would end at byte ${end} of only ${into.length}`);
    into.set(this.#view(), writeVInt(this.#length, into, offset));
    return end;
  }

  /** Becomes the serialized text at `offset`, in the same storage if it fits, and returns where it ends. */
  deserializeFrom(bytes: Uint8Array, offset = 0, options?: TextWireOptions): number {
    const { start, end } = locate(bytes, offset, options);
    this.set(bytes.subarray(start, end));
    return end;
  }

  /** The string, with U+FFFD for invalid bytes. `decodeUtf8(text.bytes)` throws instead. */
  toString(): string {
    return decodeUtf8(this.#view(), REPLACING);
  }

  /** In JSON a text is its string. */
  toJSON(): string {
    return this.toString();
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `Text(${this.#length}) ${JSON.stringify(this)}`;
  }

  static #bytesOf(value: TextLike): Uint8Array {
    if (typeof value === "string") return encodeUtf8(value, REPLACING);
    if (value instanceof Uint8Array) return value;
    if (value instanceof Text) return value.#view();
    // Read by shape, so that a Text from another copy of this package is understood.
    const bytes = (value as Text | undefined)?.bytes ?? value;
    checkBytes(bytes);
    return bytes;
  }

  get #end(): number {
    return this.#start + this.#length;
  }

  #view(): Uint8Array {
    return this.#length === this.#store.length ? this.#store : this.#store.subarray(this.#start, this.#end);
  }

  /** Moves the first `kept` bytes to storage that is this text's alone. */
  #moveOut(capacity: number, kept: number): void {
    const store = new Uint8Array(capacity);
    if (kept > 0) store.set(this.#view());
    this.#store = store;
    this.#words = undefined;
    this.#start = 0;
    this.#capacity = capacity;
  }

  /** Keeps the first `kept` bytes and puts `value` after them. `value` may be a view of this text. */
  #put(value: TextLike, kept: number): this {
    const added = typeof value === "string" ? value : Text.#bytesOf(value);
    const length = kept + sizeOf(added);
    if (length > this.#capacity) this.#moveOut(Math.max(length, Math.floor(this.#capacity * 1.5)), kept);
    place(added, this.#store, this.#start + kept, length - kept);
    this.#length = length;
    return this;
  }
}
