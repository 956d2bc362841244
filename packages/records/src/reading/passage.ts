// A passage is the part of a file that one read goes through: all of it, a split, or what follows some records.
import type { ByteRange, WaitOptions } from "@x/channel";
import type { DecodingOptions } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import type { MarkList } from "../file/record-marks";
import type { Origin } from "../framing/framer";
import type { ReadOptions } from "../options";
import { countIn } from "../record-formats/record-format";
import type { Dialect } from "../text/dialect";
import { admitFile, admitPieces } from "./admit";
import { decodingFor, type Pieces, splitPieces } from "./pieces";
import { selectRange } from "./select-range";

export interface Passage {
  /** In the file's own encoding, with any byte-order mark. They must be iterated, or the reader stays open. */
  readonly pieces: Pieces;
  readonly dialect: Dialect;
  readonly origin: Origin;
  /** The number of the first record that is neither a line of the header nor skipped. */
  readonly firstWanted: number;
  /** Where the read notes the starts of some records, if its numbers and offsets are those of the file. */
  readonly marks?: MarkList;
}

/** What a reader asks of a passage beyond its records. */
export interface Needs {
  /** It reports offsets, which count UTF-8. An index counts the file's own bytes, so it is no help in another encoding. */
  readonly offsets?: boolean;
}

const START: Origin = { offset: 0, number: 0, isFromStart: true };

/** The stored range to read for a split. Where record ends can be found only from the start, the first split has it all. */
export function rangeToRead(file: OpenFile, range: ByteRange, { isSplittable }: Dialect): ByteRange {
  if (isSplittable) return range;
  const isFirst = range.start === 0 && range.end > 0;
  return { start: 0, end: isFirst ? (file.decoded.storedSize as number) : 0 };
}

/**
 * Counts the records of a split, and stops at `most`. A split that starts at `storedUpTo` or later
 * holds none of the records that were counted.
 */
export async function countFirstRecords(
  file: OpenFile,
  range: ByteRange,
  { recordFormat }: Dialect,
  { most, signal }: WaitOptions & { most: number },
): Promise<{ records: number; storedUpTo: number }> {
  const scanner = recordFormat.scanner();
  let [records, storedUpTo] = [0, range.start];
  if (most === 0) return { records, storedUpTo };
  for await (const piece of splitPieces(file, range, recordFormat, { signal, takes: "little" })) {
    records += countIn(scanner, piece.bytes);
    storedUpTo = piece.storedUpTo;
    if (records >= most) return { records: most, storedUpTo };
  }
  return { records: records + Number(scanner.finish()), storedUpTo };
}

/** How many lines of the header lie in or after a split that starts at this stored byte. */
export async function headerLinesFrom(
  file: OpenFile,
  start: number,
  dialect: Dialect,
  { headerLines = 0, signal }: ReadOptions,
): Promise<number> {
  if (!dialect.isSplittable) return headerLines;
  const before = await countFirstRecords(file, { start: 0, end: start }, dialect, {
    most: headerLines,
    signal,
  });
  return headerLines - before.records;
}

/** Offsets are those of the decoded bytes only in UTF-8, and of use only in a file that can seek. */
function marksFor({ decoded, marks }: OpenFile, { encoding, recordFormat }: Dialect): MarkList | undefined {
  return decoded.canSeek && encoding === "utf-8" ? marks.of(recordFormat) : undefined;
}

/** The passage of a split, of which the first `firstWanted` records are left out. */
export function splitPassage(
  file: OpenFile,
  range: ByteRange,
  dialect: Dialect,
  { firstWanted = 0, ...decoding }: DecodingOptions & { firstWanted?: number },
): Passage {
  return {
    pieces: splitPieces(file, rangeToRead(file, range, dialect), dialect.recordFormat, decoding),
    dialect,
    origin: { ...START, isFromStart: range.start === 0 && range.end > 0 },
    firstWanted,
  };
}

/** Starts at the last record before number `firstWanted` that the index or an earlier read has marked, if there is one. */
async function markedPassage(
  file: OpenFile,
  firstWanted: number,
  options: ReadOptions,
  needs: Needs,
): Promise<Passage | undefined> {
  const index = await file.index();
  if (!index && file.marks.isEmpty) return undefined;
  const dialect = await admitFile(file, options);
  if (needs.offsets && dialect.encoding !== "utf-8") return undefined;
  const marks = marksFor(file, dialect);
  const mark = index?.counts(dialect)
    ? await index.entryBeforeRecord(firstWanted)
    : marks?.lastUpTo(({ recordNumber }) => recordNumber, firstWanted);
  if (!mark) return undefined;
  const origin = { offset: mark.recordOffset, number: mark.recordNumber, isFromStart: true };
  const pieces = file.decoded.range({ start: origin.offset }, decodingFor(options));
  return { pieces, dialect, origin, firstWanted, marks };
}

/** The passage that `options` select. */
export async function openPassage(file: OpenFile, options: ReadOptions, needs: Needs = {}): Promise<Passage> {
  const { split, skip = 0, headerLines = 0 } = options;
  file.checkOpen(options);
  if (split !== undefined) {
    const range = await selectRange(file, split, options);
    const dialect = await admitFile(file, options);
    const firstWanted = (await headerLinesFrom(file, range.start, dialect, options)) + skip;
    return splitPassage(file, range, dialect, { ...decodingFor(options), firstWanted });
  }
  const firstWanted = headerLines + skip;
  const marked = skip > 0 && (await markedPassage(file, firstWanted, options, needs));
  if (marked) return marked;
  const all = file.decoded.blocks(decodingFor(options));
  const { dialect, pieces } = await admitPieces(file, all, options);
  // Nothing will iterate the pieces of a dialect that is refused.
  if (dialect.refusal) await all.return();
  return { pieces, dialect, origin: START, firstWanted, marks: marksFor(file, dialect) };
}
