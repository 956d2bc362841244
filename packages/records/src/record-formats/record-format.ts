// Where a record ends is decided here and nowhere else. Framing, counting, splits, `tail` and the index know
// only these interfaces, so a new kind of record is one implementation of them.
import type { BoundaryRule } from "@x/channel/internal";
import { LARGEST_CHUNK } from "../scanning/scan-engine";

/** A way of cutting bytes into records. Records don't overlap, and any bytes may lie between them. */
export interface RecordFormat {
  /** An index stores this beside its record numbers. Two formats have the same key only if they find the same records. */
  readonly key: string;
  /** The most bytes past a record's last one that a scanner takes before it reports that record. */
  readonly lookahead: number;
  /** How a split finds a record end in the middle of the data. It must be one that a scan from the start finds too. */
  readonly boundary: BoundaryRule;
  /** A new scanner, for bytes that begin at the start of the data or at a boundary. */
  scanner(): RecordScanner;
}

/** Follows the records in bytes that come a chunk at a time. A chunk has 1 to `LARGEST_CHUNK` bytes, and may end anywhere. */
export interface RecordScanner {
  /**
   * Takes the next chunk, and returns the number of records that it completes. The caller holds the `held`
   * bytes before the chunk that belong to an unfinished record, and positions count from the first of them.
   */
  scan(chunk: Uint8Array, held: number): number;
  /**
   * After `scan`, record `i` is `[starts[i], ends[i])`. One more start follows those of the records: where the
   * unfinished record begins, or the chunk's end if there is none. Both are lent until any scanner is next used.
   */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** As `scan`, for a caller that wants only the number. */
  count(chunk: Uint8Array): number;
  /** Whether a new scanner could take over after the bytes so far: no record, and no record's end, is unfinished. */
  readonly isAtBoundary: boolean;
  /** At the end of the data: whether the unfinished record counts as one. It throws if the data must not end here. */
  finish(): boolean;
}

/** The number of records that any amount of bytes completes. */
export function countIn(scanner: RecordScanner, bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at += LARGEST_CHUNK)
    count += scanner.count(bytes.subarray(at, at + LARGEST_CHUNK));
  return count;
}
