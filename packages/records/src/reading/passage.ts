// A passage is the part of a file that one call reads: all of it, a split, or what follows some records.
import type { StoredFile } from "../file/stored-file";
import type { Origin } from "../framing/framer";
import type { ProgressOptions, ReadOptions } from "../options";
import { selectRange } from "../splits/select";
import { checkRecordOptions, type Dialect, resolveDialect } from "../text/dialect";
import { decodedRange } from "./decoded-range";
import { peekHead, readHead } from "./head";
import { decodePieces, type Pieces, type RangeRequest, rangePieces } from "./pieces";

export interface Passage {
  /** In the file's own encoding, with any byte-order mark. They must be iterated, or the reader stays open. */
  readonly pieces: Pieces;
  readonly dialect: Dialect;
  readonly origin: Origin;
}

/** What a reader asks of a passage beyond its records. */
export interface Needs {
  /** Right offsets. Those of an index count the file's own bytes, which are not UTF-8's in another encoding. */
  readonly offsets?: boolean;
}

const START: Origin = { offset: 0, number: 0, isFromStart: true };

/** The dialect of a file that can seek. */
export async function readDialect(file: StoredFile, options: ReadOptions): Promise<Dialect> {
  return resolveDialect(await checkRecordOptions(options), await readHead(file, options));
}

export function rangePassage(
  file: StoredFile,
  range: RangeRequest,
  dialect: Dialect,
  options: ProgressOptions,
): Passage {
  const isFirst = range.start === 0 && range.end > 0;
  const read = dialect.isSplittable ? range : { start: 0, end: isFirst ? (file.size as number) : 0 };
  return {
    pieces: rangePieces(file, read, dialect.delimiter, options),
    dialect,
    origin: { ...START, isFromStart: isFirst },
  };
}

/** Starts at the last record before number `skip` that the index knows of. */
async function indexedPassage(
  file: StoredFile,
  skip: number,
  options: ReadOptions,
  needs: Needs,
): Promise<Passage | undefined> {
  const index = await file.index();
  if (!index) return undefined;
  const dialect = await readDialect(file, options);
  if (needs.offsets && dialect.encoding !== "utf-8") return undefined;
  const entry = index.counts(dialect) ? await index.entryBefore("recordNumber", skip) : undefined;
  if (!entry) return undefined;
  const origin = { offset: entry.recordOffset, number: entry.recordNumber, isFromStart: true };
  return { pieces: decodedRange(file, { start: origin.offset }, options), dialect, origin };
}

export async function openPassage(
  file: StoredFile,
  options: ReadOptions,
  needs: Needs = {},
): Promise<Passage> {
  file.checkOpen(options);
  const { split, skip = 0 } = options;
  if (split !== undefined) {
    const range = await selectRange(file, split, options);
    return rangePassage(file, range, await readDialect(file, options), options);
  }
  const indexed = skip > 0 && (await indexedPassage(file, skip, options, needs));
  if (indexed) return indexed;
  const settings = await checkRecordOptions(options);
  const all = decodePieces(file, {}, options);
  const { head, pieces } = await peekHead(all, !file.canSeek);
  const dialect = resolveDialect(settings, head);
  if (dialect.refusal) await all.return();
  return { pieces, dialect, origin: START };
}
