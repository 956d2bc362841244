import { type ByteRange, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { encodeUtf8, Text } from "@x/text";
import type { OpenFile } from "../file/open-file";
import { type LentBatch, type LentBatches, sliceBatch } from "../framing/lent-batch";
import { withinLimit } from "../framing/within-limit";
import type { ReadOptions } from "../options";
import { admitFile } from "../reading/admit";
import { passageBatches } from "../reading/batches";
import { openPassage } from "../reading/passage";
import { decodingFor } from "../reading/pieces";
import { selectRange } from "../reading/select-range";
import { checkSkipAndLimit } from "../reading/skip-and-limit";
import { countFirstLines, headerRecordsFrom, splitPassage } from "../reading/split-passage";
import { noteWholeRead } from "../reading/whole-read";
import { isLineFormat } from "../record-formats/lines/line-format";
import type { Dialect } from "../text/dialect";
import { checkRecordOptions } from "../text/settings";

/** The binary search stops at this many stored bytes: reading through them costs no more than one more step. */
const SHORT_PLAIN = 64 * 1024;
const SHORT_COMPRESSED = 256 * 1024;
/** Records are ordered by this many bytes, or as many as the prefix has. No more of a long one need be held. */
const KEY_BYTES = 64 * 1024;
const SHOWN_BYTES = 40;

const keyLength = (prefix: Uint8Array): number => Math.max(KEY_BYTES, prefix.length);

const startOf = ({ bytes, starts, ends }: LentBatch, i: number, length: number): Uint8Array =>
  bytes.subarray(starts[i], Math.min(ends[i], starts[i] + length));

/** Throws `ERR_UNSORTED` if `first` sorts after `second`. With `mayBeHeader`, `first` is the first line of the file. */
function checkOrder(
  first: Uint8Array | undefined,
  second: Uint8Array | undefined,
  mayBeHeader = false,
): void {
  if (!first || !second || Text.compare(first, second) <= 0) return;
  const show = (record: Uint8Array): string =>
    JSON.stringify(new TextDecoder().decode(record.subarray(0, SHOWN_BYTES)));
  const ifHeader = mayBeHeader ? remedy`leave out a header with ${option("headerLines", 1)}, ` : [];
  throw new XioError(
    "ERR_UNSORTED",
    `the records are not in byte order: ${show(first)} comes before ${show(second)}`,
    {
      remedy: remedy`${ifHeader}sort the file with LC_ALL=C sort, or search it with grep`,
    },
  );
}

/** Checks the order within a batch and after `previous`, and returns a copy of its last key. */
function checkBatch(batch: LentBatch, previous: Uint8Array | undefined, length: number): Uint8Array {
  let last = previous;
  for (let i = 0; i < batch.starts.length; i++) {
    const key = startOf(batch, i, length);
    checkOrder(last, key, batch.isFromStart && batch.number + i === 1);
    last = key;
  }
  return new Uint8Array(last as Uint8Array);
}

/** Narrows a range by binary search, to its start or a stored byte whose boundary comes before the first match. */
async function bisect(
  file: OpenFile,
  range: ByteRange,
  prefix: Uint8Array,
  dialect: Dialect,
  { signal }: ReadOptions,
): Promise<number> {
  const length = keyLength(prefix);
  const keysOnly = { ...dialect, maxRecordBytes: length };
  let { start: low, end: high } = range;
  /** Keys that were found at `low` and at `high`. Everything between must sort between them. */
  let [lowKey, highKey]: (Uint8Array | undefined)[] = [];
  while (high - low > (file.decoded.isCompressed ? SHORT_COMPRESSED : SHORT_PLAIN)) {
    const middle = await file.decoded.jumpTarget(low + Math.floor((high - low) / 2));
    if (middle <= low) break;
    const passage = await splitPassage(file, { start: middle, end: high }, keysOnly, {
      signal,
      takes: "little",
    });
    let key: Uint8Array | undefined;
    for await (const batch of passageBatches(passage)) {
      checkOrder(checkBatch(batch, lowKey, length), highKey);
      key = new Uint8Array(startOf(batch, 0, length));
      break;
    }
    if (key && Text.compare(key, prefix) < 0) [low, lowKey] = [middle, key];
    else [high, highKey] = [middle, key ?? highKey];
  }
  return low;
}

/** Among a few huge blocks, each step of the search would decode much of the file. */
export async function canBisect({ decoded }: OpenFile, { signal }: ReadOptions): Promise<boolean> {
  if ((await decoded.reach({ signal })) !== "jump") return false;
  return (await decoded.costs({ signal })).grain === "fine";
}

/** The records that are searched: from shortly before the first match where the file can jump, or else all. */
async function* nearBatches(file: OpenFile, prefix: Uint8Array, options: ReadOptions): LentBatches {
  const { skip = 0, signal } = options;
  const dialect = (await canBisect(file, options)) ? await admitFile(file, options) : undefined;
  // In other record formats a step of the search would rest on a guess that nothing proves.
  if (dialect?.encoding !== "utf-8" || !isLineFormat(dialect.recordFormat) || options.offset)
    return yield* passageBatches(await openPassage(file, options));

  const range = await selectRange(file, options.split, options);
  const leftOut = (await headerRecordsFrom(file, range.start, dialect, options)) + skip;
  // The records that are left out need not be in order, so the search must not see them.
  const { storedUpTo } = await countFirstLines(file, range, dialect, { most: leftOut, signal });
  const near = await bisect(file, { start: storedUpTo, end: range.end }, prefix, dialect, options);
  const [start, firstWanted] = near > storedUpTo ? [near, 0] : [range.start, leftOut];
  // The matches are few as a rule, so reading ahead of them in a remote file would fetch much in vain.
  const decoding = { ...decodingFor(options), ...(file.isRemote && { takes: "little" as const }) };
  yield* passageBatches(
    await splitPassage(file, { start, end: range.end }, dialect, { ...decoding, firstWanted }),
  );
}

/** The records that start with `text`, in a file sorted by bytes. */
export async function* lookupBatches(file: OpenFile, text: string, options: ReadOptions): LentBatches {
  if (typeof text !== "string") throw new TypeError("the prefix must be a string");
  let left = checkSkipAndLimit(options).limit;
  file.checkOpen(options);
  const prefix = encodeUtf8(text);
  const length = keyLength(prefix);
  const { maxRecordBytes: most } = await checkRecordOptions(options);
  if (left === 0) return;
  noteWholeRead(file, options);
  let previous: Uint8Array | undefined;
  for await (const batch of nearBatches(file, prefix, {
    ...options,
    maxRecordBytes: Math.max(most, length),
  })) {
    // Another encoding's byte order is not UTF-8's, so such a file is read through.
    const isOrdered = batch.dialect.encoding === "utf-8";
    if (isOrdered) previous = checkBatch(batch, previous, length);
    const order = (i: number): number => Text.compare(startOf(batch, i, prefix.length), prefix);
    const count = batch.starts.length;
    // Each run of matches is given as one batch.
    for (let from = 0; from < count && left > 0; ) {
      let to = from;
      while (to < count && to - from < left && order(to) === 0) to++;
      if (to > from) yield* withinLimit(sliceBatch(batch, from, to), most);
      left -= to - from;
      from = to + 1;
    }
    if (left === 0 || (isOrdered && order(count - 1) > 0)) return file.assertUnchanged();
  }
}
