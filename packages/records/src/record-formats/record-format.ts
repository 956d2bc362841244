// Where a record ends is decided by a record format and nowhere else. Framing, counting, splits, `tail` and the
// index know only these interfaces.

/** A way of cutting bytes into records. Records don't overlap, and any bytes may lie between them. */
export interface RecordFormat {
  /** An index stores this beside its record numbers. Two formats have the same key only if they find the same records. */
  readonly key: string;
  /** The most bytes past a record's last one that a scanner takes before it reports that record. */
  readonly lookahead: number;
  /** A new scanner, for bytes that begin at the start of the data, or else at the start of a record. */
  scanner(place: { readonly isAtStart: boolean }): RecordScanner;
  /**
   * Given bytes from the middle of the data, returns the position of a likely start of a record, soon after their
   * beginning. If it returns undefined it is asked again with more, unless `isLast` says that the data ends with them.
   * The answer must depend on nothing else. A wrong one fails the split before it with `ERR_AMBIGUOUS_SPLIT`.
   * Without this method, a split scans from the start of the data or from an index.
   */
  guess?(bytes: Uint8Array, isLast: boolean): number | undefined;
}

/**
 * Follows the records in bytes that come a chunk at a time. Positions count from the first byte that it was given.
 * For bad data it throws an `XioError`, to which the reader adds the record's place. It is not used after that.
 */
export interface RecordScanner {
  /** Takes the next 1 to 65,536 bytes, which are lent and may end anywhere, and reports each record that they complete. */
  scan(chunk: Uint8Array, found: FoundRecords): void;
  /** Where the record begins that is not yet complete, or else the position just past the last chunk. */
  readonly unfinished: number;
  /** After the last chunk: reports a last record that has no end. Unless `isLast`, the data goes on with another record. */
  finish(found: FoundRecords, isLast: boolean): void;
}

/** Where a scanner reports records, in their order. */
export interface FoundRecords {
  /** The bytes `[start, end)` are a record. */
  add(start: number, end: number): void;
}
