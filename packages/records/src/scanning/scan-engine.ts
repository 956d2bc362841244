/** A delimiter, ready for the search of Knuth, Morris and Pratt. */
export interface Needle {
  readonly bytes: Uint8Array;
  /** For each length of a prefix of the bytes, the length of the longest shorter prefix that it ends with. */
  readonly borders: Int32Array;
}

/** The most bytes in which an engine finds record ends at once. */
export const LARGEST_CHUNK = 65536;

/** Up to four bytes, none of them zero, packed in a number. */
export type ByteSet = number;

export function byteSet(first: number, ...others: (number | undefined)[]): ByteSet {
  const [b = first, c = first, d = first] = others;
  return first | (b << 8) | (c << 16) | (d << 24);
}

/** Bits that say where JSON text has come to: into a string, and to a byte that follows a backslash. */
export const IN_STRING = 1;
export const ESCAPED = 2;

/** Finds record ends. Each call returns their number and keeps no state, so readers can share an engine. */
export interface ScanEngine {
  /** Where each record found ends, with `base` added. The next starts at `starts[i + 1]`. */
  readonly ends: Int32Array;
  readonly starts: Int32Array;
  /** How many bytes of the needle the last chunk ended with. */
  readonly pending: number;
  countLineEnds(chunk: Uint8Array): number;
  findLineEnds(chunk: Uint8Array, base: number): number;
  findDelimiters(chunk: Uint8Array, base: number, needle: Needle, pending: number): number;

  /** The positions that `findBytes` or `findBrackets` found. There is room for one more after them. */
  readonly hits: Int32Array;
  /** `IN_STRING` and `ESCAPED`, at the end of the chunk of the last `findBrackets`. */
  readonly stringState: number;
  findBytes(chunk: Uint8Array, set: ByteSet): number;
  /** Finds the brackets of JSON outside its strings, and any LF inside them. */
  findBrackets(chunk: Uint8Array, stringState: number): number;
}
