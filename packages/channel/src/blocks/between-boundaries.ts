import type { WaitOptions } from "../contracts";
import type { BlockPiece, PieceReader } from "./block-channel";

/**
 * Looks for a record end in bytes that come a chunk at a time. Returns the offset in this chunk just
 * past it, or -1. It looks only forward, so all who start at the same byte find the same end.
 */
export type BoundaryFinder = (chunk: Uint8Array) => number;

/** How a record end is found from any byte, without knowing what came before it. */
export interface BoundaryRule {
  finder(): BoundaryFinder;
  /** Two finders that have both seen this many bytes without a find agree from there on, wherever each began. */
  readonly bytesToAgree: number;
}

/**
 * The part of `pieces` up to the first boundary in the blocks from stored byte `end` on. With `skipFirst` it
 * starts at the first boundary, which is where the part before it ends. Closing it closes `pieces`.
 */
export function betweenBoundaries(
  pieces: PieceReader,
  rule: BoundaryRule,
  { end, skipFirst }: { end: number; skipFirst: boolean },
): PieceReader {
  const [findStart, findEnd] = [rule.finder(), rule.finder()];
  let started = !skipFirst;
  let ended = false;
  let seenPastEnd = 0;
  return {
    async next(options?: WaitOptions): Promise<BlockPiece | null> {
      while (!ended) {
        const piece = await pieces.next(options);
        if (!piece) break;
        const from = started ? 0 : findStart(piece.bytes);
        const to = piece.block >= end ? findEnd(piece.bytes) : -1;
        started = from >= 0;
        ended = to >= 0;
        if (piece.block >= end) seenPastEnd += piece.bytes.length;
        // The part lies inside one record, so it is empty, however far away that record's end is.
        if (!started && seenPastEnd >= rule.bytesToAgree) ended = true;
        const bytes = piece.bytes.subarray(from, ended ? to : undefined);
        if (started && bytes.length > 0) return { bytes, block: piece.block };
      }
      return null;
    },
    close: () => pieces.close(),
  };
}
