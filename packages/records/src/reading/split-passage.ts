// The passage of a split: where its records start and end, and how many of them belong to the header.
import type { ByteRange, WaitOptions } from "@x/channel";
import { betweenBoundaries } from "@x/channel/internal";
import type { DecodedPiece, DecodingOptions } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import { RecordTally } from "../indexing/record-tally";
import type { ReadOptions } from "../options";
import { isLineFormat, type LineFormat } from "../record-formats/lines/line-format";
import type { Dialect } from "../text/dialect";
import { admitFile } from "./admit";
import { PART_START, type Passage, START } from "./passage";
import { decodingFor, type Pieces } from "./pieces";
import { selectRange } from "./select-range";

/** The decoded bytes of a split of lines: from the record boundary for `start` to the one for `end`. */
async function* splitPieces(
  { decoded }: OpenFile,
  { start, end }: ByteRange,
  format: LineFormat,
  options: DecodingOptions,
): AsyncGenerator<DecodedPiece, void, void> {
  if (start === end) return;
  const bounds = { end: end === decoded.storedSize ? Number.POSITIVE_INFINITY : end, skipFirst: start > 0 };
  yield* decoded.blocks({
    ...options,
    start,
    end,
    trim: (all) => betweenBoundaries(all, format.boundary, bounds),
  });
}

/** The stored range to read for a split. Where record ends can be found only from the start, the first split has it all. */
export function rangeToRead(file: OpenFile, range: ByteRange, { isSplittable }: Dialect): ByteRange {
  if (isSplittable) return range;
  const isFirst = range.start === 0 && range.end > 0;
  return { start: 0, end: isFirst ? (file.decoded.storedSize as number) : 0 };
}

/**
 * Counts the lines of a split, and stops at `most`. A split that starts at `storedUpTo` or later
 * holds none of the lines that were counted.
 */
export async function countFirstLines(
  file: OpenFile,
  range: ByteRange,
  { recordFormat, bomLength }: Dialect,
  { most, signal }: WaitOptions & { most: number },
): Promise<{ lines: number; storedUpTo: number }> {
  const tally = new RecordTally(recordFormat, PART_START, range.start === 0 ? bomLength : 0);
  let storedUpTo = range.start;
  if (most === 0) return { lines: 0, storedUpTo };
  for await (const piece of splitPieces(file, range, recordFormat as LineFormat, {
    signal,
    takes: "little",
  })) {
    tally.add(piece.bytes);
    storedUpTo = piece.storedUpTo;
    if (tally.records >= most) return { lines: most, storedUpTo };
  }
  tally.finish();
  return { lines: tally.records, storedUpTo };
}

/** How many of the header's records lie in or after a split that starts at this stored byte. */
export async function headerRecordsFrom(
  file: OpenFile,
  start: number,
  dialect: Dialect,
  { signal }: WaitOptions,
): Promise<number> {
  const most = dialect.headerRecords;
  if (!dialect.isSplittable || most === 0) return most;
  return most - (await countFirstLines(file, { start: 0, end: start }, dialect, { most, signal })).lines;
}

async function* noPieces({ onProgress }: DecodingOptions): Pieces {
  yield* [];
  onProgress?.({ stored: 0, total: 0, decoded: 0 });
}

/** The passage of a split, of which the first `firstWanted` records are left out. */
export async function splitPassage(
  file: OpenFile,
  range: ByteRange,
  dialect: Dialect,
  { firstWanted = 0, ...decoding }: DecodingOptions & { firstWanted?: number },
): Promise<Passage> {
  const { recordFormat } = dialect;
  const stored = rangeToRead(file, range, dialect);
  const passage = { dialect, firstWanted, origin: range.start === 0 && range.end > 0 ? START : PART_START };
  if (stored.start === stored.end) return { ...passage, pieces: noPieces(decoding) };
  if (isLineFormat(recordFormat))
    return { ...passage, pieces: splitPieces(file, stored, recordFormat, decoding) };
  const { SplitReader } = await import("../boundaries/split-reader");
  const reader = new SplitReader(file, stored, dialect, decoding);
  return { ...passage, pieces: reader.pieces(), end: reader };
}

/** The passage of the split that `options` name. */
export async function selectedPassage(file: OpenFile, options: ReadOptions): Promise<Passage> {
  const { split, skip = 0 } = options;
  const range = await selectRange(file, split, options);
  const dialect = await admitFile(file, options);
  const firstWanted = (await headerRecordsFrom(file, range.start, dialect, options)) + skip;
  return splitPassage(file, range, dialect, { ...decodingFor(options), firstWanted });
}
