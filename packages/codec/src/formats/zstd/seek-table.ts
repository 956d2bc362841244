// The table of frame lengths that ends a file in zstd's seekable format (contrib/seekable_format).
// Decoding never needs it, so one that does not fit the file is ignored.
import { XioError } from "@x/channel";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import type { BlockSize, SizeReader } from "../format";
import { CHECKSUM_BYTES, demand, findFrame, frameHeaderLength, parseFrameHeader } from "./headers";
import { frameKind, littleEndian, MAGIC_BYTES, SKIPPABLE_HEADER_BYTES, skippableLength } from "./magic";
import { passFrame } from "./walk";

export const TABLE_MAGIC = 0x184d2a5e;
export const FOOTER_MAGIC = 0x8f92eab1;
export const FOOTER_BYTES = 9;
/** A frame's stored and decoded size. A table with checksums has four bytes more for each. */
export const ENTRY_BYTES = 8;
const HAS_CHECKSUMS = 0x80;
const RESERVED = 0x7c;

/** The stored range of a frame. */
interface Entry {
  readonly start: number;
  readonly end: number;
}

/** Shows `visit` each frame that the table lists. False unless there is a table, and it covers the file. */
export function* listFrames(input: Input, size: number, visit: (frame: BlockSize) => void): Steps<boolean> {
  if (size < SKIPPABLE_HEADER_BYTES + FOOTER_BYTES) return false;
  input.seek(size - FOOTER_BYTES);
  const footer = yield* demand(input, FOOTER_BYTES);
  if (littleEndian(footer, 5, 4) !== FOOTER_MAGIC || footer[4] & RESERVED) return false;
  const entryBytes = ENTRY_BYTES + (footer[4] & HAS_CHECKSUMS ? CHECKSUM_BYTES : 0);
  let left = littleEndian(footer, 0, 4);
  const tableStart = size - FOOTER_BYTES - left * entryBytes - SKIPPABLE_HEADER_BYTES;
  if (tableStart < 0) return false;
  input.seek(tableStart);
  const header = yield* demand(input, SKIPPABLE_HEADER_BYTES);
  if (littleEndian(header, 0, 4) !== TABLE_MAGIC || skippableLength(header) !== size - tableStart)
    return false;
  input.skip(SKIPPABLE_HEADER_BYTES);

  let covered = 0;
  while (left > 0) {
    const bytes = yield* demand(input, entryBytes);
    const count = Math.min(left, Math.floor(bytes.length / entryBytes));
    for (let at = 0; at < count * entryBytes; at += entryBytes) {
      const stored = littleEndian(bytes, at, 4);
      covered += stored;
      visit({ stored, decoded: littleEndian(bytes, at + 4, 4) });
    }
    input.skip(count * entryBytes);
    left -= count;
  }
  // Seekable files that were joined end with a table of the last one only.
  return covered === tableStart;
}

export const statedSize: SizeReader = (start) => {
  const kind = start.length > MAGIC_BYTES && frameKind(start);
  if (kind === "skippable") return 0;
  const isWhole = kind === "data" && frameHeaderLength(start[MAGIC_BYTES]) <= start.length;
  const header = isWhole && parseFrameHeader(start, 0);
  return header ? (header.contentSize ?? "unstated") : "no block";
};

/** For each position, the frame that holds the byte before it. Nothing unless the table covers the file. */
function* readEntries(
  input: Input,
  size: number,
  positions: readonly number[],
): Steps<(Entry | undefined)[]> {
  const entries: (Entry | undefined)[] = [];
  let start = 0;
  const addUpTo = (end: number): void => {
    for (let i = 0; i < positions.length; i++) {
      if (start < positions[i] && positions[i] <= end) entries[i] = { start, end };
    }
    start = end;
  };
  if (!(yield* listFrames(input, size, ({ stored }) => addUpTo(start + stored)))) return [];
  // The table is a frame too.
  addUpTo(size);
  return entries;
}

function* isOneFrame(input: Input, size: number, { start, end }: Entry): Steps<boolean> {
  input.seek(start);
  try {
    const found = yield* findFrame(input, { trailing: "ignore" });
    return found && (yield* passFrame(input, end)) && input.position === end;
  } catch (error) {
    // A read that failed says nothing about the table, and the neighbour's may succeed.
    if (!(error instanceof XioError) || (error.code === "ERR_TRUNCATED" && input.filled < size)) throw error;
    return false;
  }
}

/**
 * For each position, where the seek table says that the first frame in or after it starts; undefined
 * unless the frame before that is as the table says. It depends on nothing but the file and the
 * position, so neighbouring splits get the same answer.
 */
export function* lookUpFrames(
  input: Input,
  size: number,
  positions: readonly number[],
): Steps<(number | undefined)[]> {
  const entries = yield* readEntries(input, size, positions);
  const starts: (number | undefined)[] = [];
  for (const entry of entries)
    starts.push(entry && (yield* isOneFrame(input, size, entry)) ? entry.end : undefined);
  return starts;
}
