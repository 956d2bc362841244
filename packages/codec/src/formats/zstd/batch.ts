// Decides which frames are decoded together as a job. A frame that is large, or odd in any way, is
// left to be streamed, which also finds the words for what is wrong with it.
import type { Findings } from "../../engine/decoder";
import { LARGEST_JOB } from "./format";
import {
  BLOCK_HEADER_BYTES,
  CHECKSUM_BYTES,
  COMPRESSED,
  frameHeaderLength,
  LARGEST_BLOCK,
  parseBlockHeader,
  parseFrameHeader,
} from "./headers";
import { frameKind, MAGIC_BYTES, SKIPPABLE_HEADER_BYTES, skippableLength } from "./magic";

/** A number of stored bytes, and the most that they can decode to. */
export interface Extent {
  readonly stored: number;
  readonly decoded: number;
}

/** The frame is not all there. It can be measured further with `needs` bytes. */
export interface Shortfall {
  readonly needs: number;
  /** Whether it states its size, so that its writer is not still waiting for the data. */
  readonly isSized: boolean;
}

/** Without threads a job only saves the cost of many small pieces. */
export const TINY_FRAME: Extent = { stored: 8 * 1024, decoded: LARGEST_BLOCK };
/** A batch is closed at this many stored bytes, or decoded bytes that frames declare. */
const FULL_BATCH: Extent = { stored: 256 * 1024, decoded: 1024 * 1024 };
/** Measuring starts again when more input comes, so its cost is bounded. */
const MOST_BLOCKS = 1024;

interface Frame extends Extent {
  readonly isSized: boolean;
  readonly finding?: "checked" | "unchecked";
}

function measureFrame(bytes: Uint8Array, start: number, most: Extent): Frame | Shortfall | undefined {
  const held = bytes.length - start;
  const kind = frameKind(bytes, start);
  if (kind === "skippable") {
    const stored = held < SKIPPABLE_HEADER_BYTES ? SKIPPABLE_HEADER_BYTES : skippableLength(bytes, start);
    if (stored > most.stored) return undefined;
    return stored > held ? { needs: stored, isSized: true } : { stored, decoded: 0, isSized: true };
  }
  if (kind !== "data") return undefined;
  let stored = held > MAGIC_BYTES ? frameHeaderLength(bytes[start + MAGIC_BYTES]) : MAGIC_BYTES + 1;
  if (stored > held) return { needs: stored, isSized: true };
  const header = parseFrameHeader(bytes, start);
  if (!header || (header.contentSize ?? 0) > most.decoded) return undefined;
  const isSized = header.contentSize !== undefined;
  let bound = 0;
  for (let blocks = 0; blocks < MOST_BLOCKS; blocks++) {
    if (stored + BLOCK_HEADER_BYTES > held) return { needs: stored + BLOCK_HEADER_BYTES, isSized };
    const block = parseBlockHeader(bytes, start + stored);
    if (!block) break;
    stored += BLOCK_HEADER_BYTES + block.stored + (block.isLast && header.hasChecksum ? CHECKSUM_BYTES : 0);
    bound += block.type === COMPRESSED ? Math.min(header.window, LARGEST_BLOCK) : block.size;
    const decoded = Math.min(bound, header.contentSize ?? bound);
    if (stored > most.stored || decoded > most.decoded) break;
    if (!block.isLast) continue;
    if (stored > held) return { needs: stored, isSized };
    return { stored, decoded, isSized, finding: header.hasChecksum ? "checked" : "unchecked" };
  }
  return undefined;
}

/**
 * The whole frames at the start of `bytes` that make one job, all of which start before `before`.
 * None is larger than `most`. Undefined if the first is to be streamed.
 */
export function planBatch(
  bytes: Uint8Array,
  before: number,
  most: Extent,
  findings: Findings,
): Extent | Shortfall | undefined {
  let stored = 0;
  let decoded = 0;
  let declared = 0;
  while (stored < Math.min(before, FULL_BATCH.stored) && declared < FULL_BATCH.decoded) {
    const frame = measureFrame(bytes, stored, most);
    if (!frame || "needs" in frame) return stored > 0 ? { stored, decoded } : frame;
    if (decoded + frame.decoded > LARGEST_JOB.decoded) break;
    if (frame.finding) findings[frame.finding] = true;
    stored += frame.stored;
    decoded += frame.decoded;
    if (frame.isSized) declared += frame.decoded;
  }
  return { stored, decoded };
}
