// A passage is the part of a file that one read goes through: all of it, a split, or what follows some records.
import type { OpenFile } from "../file/open-file";
import type { MarkList } from "../file/record-marks";
import type { ReadOptions } from "../options";
import type { Origin } from "../record-formats/scan";
import type { Dialect } from "../text/dialect";
import { admitFile, admitPieces } from "./admit";
import { decodingFor, type Pieces, wholePieces } from "./pieces";

export interface Passage {
  /** In the file's own encoding. */
  readonly pieces: Pieces;
  /** For a caller that will not iterate the pieces, where reading has begun. */
  close?(): Promise<unknown>;
  /** Once the pieces have ended: whether the data ends with them. It does if this is absent. */
  readonly end?: { readonly isLast: boolean };
  readonly dialect: Dialect;
  /** If it is at the start, the pieces begin with any byte-order mark and header, and its offset is 0. */
  readonly origin: Origin;
  /** The offset in the text as UTF-8 of the record to start at, if the pieces begin before it. */
  readonly startsAt?: number;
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

export const START: Origin = { offset: 0, number: 0, isFromStart: true, isAtStart: true };
export const PART_START: Origin = { offset: 0, number: 0, isFromStart: false, isAtStart: false };

/** Offsets are those of the decoded bytes only in UTF-8, and of use only in a file that can seek. */
function marksFor({ decoded, marks }: OpenFile, { encoding, recordFormat }: Dialect): MarkList | undefined {
  return decoded.canSeek && encoding === "utf-8" ? marks.of(recordFormat) : undefined;
}

/** Starts at the last record before the first wanted one that the index or an earlier read has marked, if there is one. */
async function markedPassage(
  file: OpenFile,
  options: ReadOptions,
  needs: Needs,
): Promise<Passage | undefined> {
  const index = await file.index();
  if (!index && file.marks.isEmpty) return undefined;
  const dialect = await admitFile(file, options);
  if (needs.offsets && dialect.encoding !== "utf-8") return undefined;
  const firstWanted = dialect.headerRecords + (options.skip ?? 0);
  const marks = marksFor(file, dialect);
  const mark = index?.counts(dialect)
    ? await index.entryBeforeRecord(firstWanted)
    : marks?.lastUpTo(({ recordNumber }) => recordNumber, firstWanted);
  if (!mark) return undefined;
  const origin = {
    offset: mark.recordOffset,
    number: mark.recordNumber,
    isFromStart: true,
    isAtStart: false,
  };
  const pieces = file.decoded.range({ start: origin.offset }, decodingFor(options));
  return { pieces, dialect, origin, firstWanted, marks };
}

async function wholePassage(file: OpenFile, options: ReadOptions): Promise<Passage> {
  const all = wholePieces(file, decodingFor(options));
  const { dialect, pieces } = await admitPieces(file, all, options);
  // Nothing will iterate the pieces of a dialect that is refused.
  if (dialect.refusal) await all.return();
  const firstWanted = dialect.headerRecords + (options.skip ?? 0);
  return {
    pieces,
    close: () => all.return(),
    dialect,
    origin: START,
    firstWanted,
    marks: marksFor(file, dialect),
  };
}

/** Starts at the record at `offset`: by a jump where offsets are those of the decoded bytes, or else by reading up to it. */
async function offsetPassage(file: OpenFile, offset: number, options: ReadOptions): Promise<Passage> {
  const { skip: firstWanted = 0 } = options;
  const dialect = file.decoded.canSeek ? await admitFile(file, options) : undefined;
  if (dialect?.encoding === "utf-8" && offset > dialect.bomLength + dialect.headerLength) {
    // From the byte before, so that it can be seen whether a line ends there.
    const pieces = file.decoded.range({ start: offset - 1 }, decodingFor(options));
    return { pieces, dialect, origin: { ...PART_START, offset: offset - 1 }, startsAt: offset, firstWanted };
  }
  const passage = await wholePassage(file, options);
  const { bomLength, headerUtf8Length, encoding } = passage.dialect;
  if (offset <= (encoding === "utf-8" ? bomLength : 0) + headerUtf8Length) return passage;
  return { ...passage, startsAt: offset, firstWanted, marks: undefined };
}

/** The passage that `options` select. */
export async function openPassage(file: OpenFile, options: ReadOptions, needs: Needs = {}): Promise<Passage> {
  const { split, skip = 0, offset = 0 } = options;
  file.checkOpen(options);
  if (split !== undefined) return (await import("./split-passage")).selectedPassage(file, options);
  if (offset > 0) return offsetPassage(file, offset, options);
  return (skip > 0 && (await markedPassage(file, options, needs))) || wholePassage(file, options);
}
