/**
 * A decoder that is driven by hand: give it input when it asks, and take its output until it is
 * finished. It never waits. After `close`, every method but `close` throws `ERR_CLOSED`.
 */
export interface Decompressor {
  /**
   * Borrows `bytes`, which must stay as they are until `needsInput`, `reset` or `close`. Throws
   * `TypeError` while earlier input remains.
   */
  setInput(bytes: Uint8Array): void;
  /**
   * Writes to `into` and returns the count, which is 0 only when it needs input or a dictionary, or is
   * finished. Bad data throws a coded error, after all that came before it, and again until `reset`.
   */
  decompress(into: Uint8Array): number;
  /** Gives the preset dictionary. A format that has none throws `ERR_UNSUPPORTED`. */
  setDictionary(bytes: Uint8Array): void;
  /** True when it can't go on without more input. If there is none, the data is cut off. */
  readonly needsInput: boolean;
  /** True when it can't go on without `setDictionary`. */
  readonly needsDictionary: boolean;
  /** True once one stream, member or frame has been checked and all its bytes are given out. */
  readonly finished: boolean;
  /** How many bytes at the end of the last input are unread. Once `finished`, they follow the stream. */
  readonly remaining: number;
  /** Compressed bytes read since the last `reset`, exact up to 2^53. */
  readonly bytesRead: number;
  /** Decoded bytes given out since the last `reset`, exact up to 2^53. */
  readonly bytesWritten: number;
  /** Gets ready for a new stream. The remaining input, the dictionary and the counts are dropped. */
  reset(): void;
  close(): void;
}

/** The settings of a `Compressor`. */
export interface CompressorOptions {
  /**
   * From 0, which only stores, to 9, which is smallest; 6 by default. For zstd from 0, which is fastest, to 19;
   * 3 by default. Snappy and LZ4 have no levels.
   */
  level?: number;
}

/**
 * An encoder that is driven by hand: give it input when it asks, call `finish`, and take its output
 * until it is finished. It never waits. After `close`, every method but `close` throws `ERR_CLOSED`.
 */
export interface Compressor {
  /**
   * Borrows `bytes`, which must stay as they are until `needsInput`, `finished`, `reset` or `close`.
   * Throws `TypeError` while earlier input remains, and after `finish`.
   */
  setInput(bytes: Uint8Array): void;
  /** Writes to `into` and returns the count, which is 0 only when it needs input or is finished. */
  compress(into: Uint8Array): number;
  /** Makes all the input so far decodable from the output that comes before the next `needsInput`. */
  flush?(): void;
  /** Ends the stream after the input so far. */
  finish(): void;
  /** Gives a preset dictionary, before any input. A format that has none throws `ERR_UNSUPPORTED`. */
  setDictionary(bytes: Uint8Array): void;
  /** True when the input is used up, and neither `flush` nor `finish` is under way. */
  readonly needsInput: boolean;
  /** True once the stream's last byte is given out. */
  readonly finished: boolean;
  /** Bytes read since the last `reset`, exact up to 2^53. */
  readonly bytesRead: number;
  /** Compressed bytes given out since the last `reset`, exact up to 2^53. */
  readonly bytesWritten: number;
  /** Gets ready for a new stream, without a dictionary. Options that are not given stay as they were. */
  reset(options?: CompressorOptions): void;
  close(): void;
}
