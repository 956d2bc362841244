/** A delimiter, ready for the search of Knuth, Morris and Pratt. */
export interface Needle {
  readonly bytes: Uint8Array;
  /** For each length of a prefix of the bytes, the length of the longest shorter prefix that it ends with. */
  readonly borders: Int32Array;
}

/** The most bytes in which an engine finds record ends at once. */
export const LARGEST_CHUNK = 65536;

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
}
