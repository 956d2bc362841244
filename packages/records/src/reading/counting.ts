import type { OpenFile } from "../file/open-file";
import { RecordTally } from "../indexing/record-tally";
import type { ReadOptions } from "../options";
import { openPassage } from "./passage";
import { passageText } from "./passage-text";
import { checkSkipAndLimit } from "./skip-and-limit";
import { noteWholeRead } from "./whole-read";

/** Counts without holding a record, so no record is too long for it. It stops early once `isEnough` says so. */
export async function countRecords(
  file: OpenFile,
  options: ReadOptions,
  isEnough?: (count: number) => boolean,
): Promise<number> {
  const { limit } = checkSkipAndLimit(options);
  const passage = await openPassage(file, options);
  const { dialect, firstWanted, marks } = passage;
  const { pieces, origin } = passageText(passage, { wantsUtf8: false });
  const tally = new RecordTally(dialect.recordFormat, origin);
  for await (const { bytes } of pieces) {
    if (marks?.wants(tally.offset)) tally.markAfter(tally.offset);
    const mark = tally.add(bytes);
    if (mark && marks?.wants(mark.recordOffset)) marks.add(mark);
    if (tally.records - firstWanted >= limit) return file.assertUnchanged().then(() => limit);
    if (tally.records >= firstWanted && isEnough?.(tally.records - firstWanted))
      return tally.records - firstWanted;
    tally.throwIfFailed();
  }
  noteWholeRead(file, options);
  tally.finish(passage.end?.isLast);
  tally.throwIfFailed();
  return Math.min(limit, Math.max(0, tally.records - firstWanted));
}
