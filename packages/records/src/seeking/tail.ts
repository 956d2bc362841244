import { checkCount } from "@x/channel/internal";
import type { Reach } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import { copyBatch, type LentBatch, type LentBatches, sliceBatch } from "../framing/lent-batch";
import { withinLimit } from "../framing/within-limit";
import type { ReadOptions } from "../options";
import { admitFile } from "../reading/admit";
import { passageBatches } from "../reading/batches";
import { openPassage } from "../reading/passage";
import { decodingFor } from "../reading/pieces";
import { selectRange } from "../reading/select-range";
import { checkSkipAndLimit, refuseSkipAndLimit } from "../reading/skip-and-limit";
import { headerRecordsFrom, splitPassage } from "../reading/split-passage";
import { isLineFormat } from "../record-formats/lines/line-format";
import { isFault } from "../record-formats/scan";
import type { Dialect } from "../text/dialect";

/** The stored bytes at the end that are tried first. */
const FIRST_STEP = 256 * 1024;

/** Copies of the last `count` records, and how many there were of them. */
async function lastBatches(
  batches: LentBatches,
  count: number,
): Promise<{ kept: LentBatch[]; records: number }> {
  const kept: LentBatch[] = [];
  let records = 0;
  for await (const batch of batches) {
    kept.push(copyBatch(batch));
    records += batch.starts.length;
    while (records - kept[0].starts.length >= count) records -= (kept.shift() as LentBatch).starts.length;
  }
  if (records > count) kept[0] = sliceBatch(kept[0], records - count);
  return { kept, records: Math.min(records, count) };
}

/** The size of the first try, and the factor by which each further one grows. */
function stepsFor(reach: Reach, end: number): { first: number; growth: number } {
  if (reach !== "walk") return { first: FIRST_STEP, growth: 2 };
  // Each try in a format that is walked reads all the headers before it, so it gets few tries.
  return { first: Math.max(16 * FIRST_STEP, Math.ceil(end / 64)), growth: 64 };
}

/**
 * Reads ever larger splits from the end until it has enough. Where their boundaries are guessed it reads one more,
 * since only the split before a boundary proves it.
 */
async function readFromEnd(
  file: OpenFile,
  count: number,
  dialect: Dialect,
  options: ReadOptions,
): Promise<LentBatch[]> {
  const { decoded } = file;
  const range = await selectRange(file, options.split, options);
  const { first, growth } = stepsFor(await decoded.reach(options), range.end);
  const parts: LentBatch[][] = [];
  let [end, missing, isProved] = [range.end, count, false];
  for (let step = first; end > range.start && !isProved; step *= growth) {
    // What lies between a checkpoint and the step is decoded anyway, and would be again for the next try.
    const start = Math.max(range.start, await decoded.jumpTarget(Math.max(0, end - step)));
    const firstWanted = await headerRecordsFrom(file, start, dialect, options);
    const passage = await splitPassage(file, { start, end }, dialect, {
      ...decodingFor(options),
      firstWanted,
    });
    const { kept, records } = await lastBatches(passageBatches(passage), Math.max(1, missing));
    if (missing > 0) parts.unshift(kept);
    if (firstWanted > 0) break;
    isProved = isLineFormat(dialect.recordFormat) ? records === missing : missing <= 0 && records > 0;
    missing -= records;
    end = start;
  }
  return parts.flat();
}

async function readThrough(file: OpenFile, count: number, options: ReadOptions): Promise<LentBatch[]> {
  return (await lastBatches(passageBatches(await openPassage(file, options)), count)).kept;
}

async function findTail(file: OpenFile, count: number, options: ReadOptions): Promise<LentBatch[]> {
  const { decoded } = file;
  // An earlier read may have left checkpoints.
  const canStartLater =
    (await decoded.reach(options)) !== "decode" ||
    (decoded.canSeek && (await decoded.jumpTarget(decoded.storedSize ?? 0)) > 0);
  const dialect = canStartLater && !options.offset ? await admitFile(file, options) : undefined;
  if (!dialect?.isSplittable) return readThrough(file, count, options);
  if (isLineFormat(dialect.recordFormat)) return readFromEnd(file, count, dialect, options);

  const index = options.split === undefined ? await file.index() : undefined;
  if (index?.counts(dialect))
    return readThrough(file, count, { ...options, skip: Math.max(0, index.summary.records - count) });
  if (!dialect.recordFormat.guess || dialect.exactSplits) return readThrough(file, count, options);
  const batches = await readFromEnd(file, count, dialect, options).catch((error) => {
    // A wrong guess can look like bad data too. If the data is bad, reading through says so again.
    if (error?.code !== "ERR_AMBIGUOUS_SPLIT" && !isFault(error)) throw error;
  });
  // Two guesses inside one long field can be wrong alike.
  const mayBeMisread = ({ bytes, starts, ends }: LentBatch): boolean =>
    starts.some((start, i) => dialect.mayBeMisread?.(bytes.subarray(start, ends[i])));
  return batches && !batches.some(mayBeMisread) ? batches : readThrough(file, count, options);
}

/** The last `count` records. */
export async function* tailBatches(file: OpenFile, count: number, options: ReadOptions): LentBatches {
  checkCount("count", count);
  refuseSkipAndLimit("tail", options);
  checkSkipAndLimit(options);
  file.checkOpen(options);
  if (count === 0) return;
  for (const batch of await findTail(file, count, options)) yield* withinLimit(batch);
}
