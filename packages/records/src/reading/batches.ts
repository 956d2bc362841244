import type { OpenFile } from "../file/open-file";
import { Framer } from "../framing/framer";
import { type LentBatch, type LentBatches, sliceBatch } from "../framing/lent-batch";
import { withinLimit } from "../framing/within-limit";
import type { Dialect } from "../text/dialect";
import { type Needs, openPassage, type Passage } from "./passage";
import { passageText } from "./passage-text";
import { type CountedOptions, checkSkipAndLimit } from "./skip-and-limit";
import { noteWholeRead } from "./whole-read";

/**
 * Up to `limit` of the records that are wanted of a passage, of any length. It reads no further than it must.
 * If it reads to the end, `onEnd` is told the number that a further record would have had.
 */
export async function* passageBatches(
  passage: Passage,
  limit = Number.POSITIVE_INFINITY,
  onEnd?: (nextNumber: number) => void,
): LentBatches {
  const { dialect, marks, firstWanted: from } = passage;
  const to = from + limit;
  const { pieces, origin } = passageText(passage, { wantsUtf8: true });
  const framer = new Framer(dialect, origin, from);
  const wantedPart = (batch: LentBatch): LentBatch | undefined => {
    const end = batch.number + batch.starts.length;
    if (batch.number >= from && end <= to) return batch;
    return end > from ? sliceBatch(batch, Math.max(0, from - batch.number), to - batch.number) : undefined;
  };
  for await (const { bytes } of pieces) {
    for (const batch of framer.push(bytes)) {
      const recordOffset = batch.offset + batch.starts[0];
      if (marks?.wants(recordOffset)) marks.add({ recordNumber: batch.number, recordOffset });
      const part = wantedPart(batch);
      if (part) yield part;
      if (batch.number + batch.starts.length >= to) return;
    }
  }
  for (const batch of framer.finish(passage.end?.isLast ?? true)) {
    const part = wantedPart(batch);
    if (part) yield part;
    if (batch.number + batch.starts.length >= to) return;
  }
  onEnd?.(framer.number);
}

/** The records that `options` select, ready to be delivered. `onDialect` is called before the first, even if there is none. */
export async function* readBatches(
  file: OpenFile,
  options: CountedOptions,
  { onDialect, ...needs }: Needs & { onDialect?(dialect: Dialect): void } = {},
): LentBatches {
  const { limit } = checkSkipAndLimit(options);
  file.checkOpen(options);
  if (limit === 0) return;
  let given = 0;
  const passage = await openPassage(file, options, needs);
  try {
    if (!passage.dialect.refusal) onDialect?.(passage.dialect);
  } catch (error) {
    await passage.close?.();
    throw error;
  }
  const { used = { skipped: 0, given: 0 }, skip = 0 } = options;
  const onEnd = (nextNumber: number): void => {
    used.skipped = Math.max(0, skip - Math.max(0, passage.firstWanted - nextNumber));
  };
  for await (const batch of passageBatches(passage, limit, onEnd)) {
    file.checkOpen(options);
    used.skipped = skip;
    for (const part of withinLimit(batch)) {
      used.given += part.starts.length;
      yield part;
    }
    given += batch.starts.length;
  }
  if (given < limit) noteWholeRead(file, options);
  else await file.assertUnchanged();
}
