import type { OpenFile } from "../file/open-file";
import { Framer } from "../framing/framer";
import { type LentBatch, type LentBatches, sliceBatch } from "../framing/lent-batch";
import { withinLimit } from "../framing/within-limit";
import { RecordTally } from "../indexing/record-tally";
import type { ReadOptions } from "../options";
import { transcode } from "../text/transcode";
import { type Needs, openPassage, type Passage } from "./passage";
import type { Pieces } from "./pieces";
import { checkSkipAndLimit } from "./skip-and-limit";
import { noteWholeRead } from "./whole-read";

async function* withoutFirst(count: number, pieces: Pieces): Pieces {
  let left = count;
  for await (const { bytes } of pieces) {
    yield { bytes: bytes.subarray(left) };
    left = Math.max(0, left - bytes.length);
  }
}

/** The length of the byte-order mark that the passage starts with. */
const bomLength = ({ dialect, origin }: Passage): number =>
  origin.isFromStart && origin.offset === 0 ? dialect.bomLength : 0;

/**
 * The pieces in which record ends can be searched for, without the byte-order mark. They are converted to UTF-8
 * if the reader wants that, or if the file's own bytes don't show the record ends.
 */
function textPieces(passage: Passage, { wantsUtf8 }: { wantsUtf8: boolean }): Pieces {
  const { dialect } = passage;
  if (dialect.refusal) throw dialect.refusal;
  const pieces = bomLength(passage) > 0 ? withoutFirst(bomLength(passage), passage.pieces) : passage.pieces;
  const converts = dialect.encoding !== "utf-8" && (wantsUtf8 || !dialect.isSplittable);
  return converts ? transcode(pieces, dialect) : pieces;
}

/** Up to `limit` of the records that are wanted of a passage, of any length. It reads no further than it must. */
export async function* passageBatches(passage: Passage, limit = Number.POSITIVE_INFINITY): LentBatches {
  const { dialect, origin, marks, firstWanted: from } = passage;
  const to = from + limit;
  const offset = origin.offset + (dialect.encoding === "utf-8" ? bomLength(passage) : 0);
  const framer = new Framer(dialect, { ...origin, offset }, from);
  const wantedPart = (batch: LentBatch): LentBatch | undefined => {
    const end = batch.number + batch.starts.length;
    if (batch.number >= from && end <= to) return batch;
    return end > from ? sliceBatch(batch, Math.max(0, from - batch.number), to - batch.number) : undefined;
  };
  for await (const { bytes } of textPieces(passage, { wantsUtf8: true })) {
    for (const batch of framer.push(bytes)) {
      const recordOffset = batch.offset + batch.starts[0];
      if (marks?.wants(recordOffset)) marks.add({ recordNumber: batch.number, recordOffset });
      const part = wantedPart(batch);
      if (part) yield part;
      if (batch.number + batch.starts.length >= to) return;
    }
  }
  for (const batch of framer.finish()) if (wantedPart(batch)) yield batch;
}

/** The records that `options` select, ready to be delivered. */
export async function* readBatches(file: OpenFile, options: ReadOptions, needs?: Needs): LentBatches {
  const { limit } = checkSkipAndLimit(options);
  file.checkOpen(options);
  if (limit === 0) return;
  let given = 0;
  for await (const batch of passageBatches(await openPassage(file, options, needs), limit)) {
    file.checkOpen(options);
    for (const part of withinLimit(batch)) yield part;
    given += batch.starts.length;
  }
  if (given < limit) noteWholeRead(file, options);
  else await file.assertUnchanged();
}

/** Counts without holding a record, so no record is too long for it. */
export async function countRecords(file: OpenFile, options: ReadOptions): Promise<number> {
  const { limit } = checkSkipAndLimit(options);
  const passage = await openPassage(file, options);
  const { dialect, origin, firstWanted, marks } = passage;
  const start = { recordNumber: origin.number, recordOffset: origin.offset + bomLength(passage) };
  const tally = new RecordTally(dialect.recordFormat, start);
  for await (const { bytes } of textPieces(passage, { wantsUtf8: false })) {
    const mark = tally.add(bytes, marks?.wants(tally.offset) ?? false);
    if (mark && marks?.wants(mark.recordOffset)) marks.add(mark);
    if (tally.records - firstWanted >= limit) return file.assertUnchanged().then(() => limit);
  }
  noteWholeRead(file, options);
  return Math.max(0, tally.finish().recordNumber - firstWanted);
}
