import { type ByteRange, XioError } from "@x/channel";
import { encodeUtf8, Text } from "@x/text";
import type { StoredFile } from "../file/stored-file";
import { type Frame, type Frames, sliceFrame } from "../framing/frame";
import { withinLimit } from "../framing/within-limit";
import type { Progress, ReadOptions } from "../options";
import { passageFrames } from "../reading/frames";
import { openPassage, rangePassage, readDialect } from "../reading/passage";
import { canJump } from "../reading/pieces";
import { checkWindow } from "../reading/window";
import { selectRange } from "../splits/select";
import { checkRecordOptions, type Dialect } from "../text/dialect";

/** A stretch of stored bytes that is read through, since one more probe would cost as much. */
const SHORT_PLAIN = 64 * 1024;
const SHORT_COMPRESSED = 256 * 1024;
/** Records are ordered by this many bytes, or as many as the prefix has. No more of a long one need be held. */
const KEY_BYTES = 64 * 1024;
const SHOWN_BYTES = 40;

const keyLength = (prefix: Uint8Array): number => Math.max(KEY_BYTES, prefix.length);

const startOf = ({ bytes, starts, ends }: Frame, i: number, length: number): Uint8Array =>
  bytes.subarray(starts[i], Math.min(ends[i], starts[i] + length));

function checkOrder(first: Uint8Array | undefined, second: Uint8Array | undefined, isTop = false): void {
  if (!first || !second || Text.compare(first, second) <= 0) return;
  const show = (record: Uint8Array): string =>
    JSON.stringify(new TextDecoder().decode(record.subarray(0, SHOWN_BYTES)));
  const header = isTop ? "leave out a header with --skip 1 (skip: 1), " : "";
  const message = `the records are not in byte order: ${show(first)} comes before ${show(second)}; ${header}sort the file with LC_ALL=C sort, or search it with grep`;
  throw new XioError("ERR_UNSORTED", message);
}

/** Checks the order within a frame and after `previous`, and returns a copy of its last key. */
function checkFrame(frame: Frame, previous: Uint8Array | undefined, length: number): Uint8Array {
  let last = previous;
  for (let i = 0; i < frame.starts.length; i++) {
    const key = startOf(frame, i, length);
    checkOrder(last, key, frame.isFromStart && frame.number + i === 1);
    last = key;
  }
  return new Uint8Array(last as Uint8Array);
}

/** Narrows a range by binary search, to its start or a stored byte whose boundary comes before the first match. */
async function bisect(
  file: StoredFile,
  range: ByteRange,
  prefix: Uint8Array,
  dialect: Dialect,
  { signal }: ReadOptions,
): Promise<number> {
  const length = keyLength(prefix);
  const keysOnly = { ...dialect, maxRecordBytes: length };
  let { start: low, end: high } = range;
  let below: Uint8Array | undefined;
  let above: Uint8Array | undefined;
  while (high - low > (file.format === "plain" ? SHORT_PLAIN : SHORT_COMPRESSED)) {
    const middle = low + Math.floor((high - low) / 2);
    let first: Uint8Array | undefined;
    for await (const frame of passageFrames(
      rangePassage(file, { start: middle, end: high, readAhead: false }, keysOnly, { signal }),
    )) {
      checkOrder(checkFrame(frame, below, length), above);
      first = new Uint8Array(startOf(frame, 0, length));
      break;
    }
    if (first && Text.compare(first, prefix) < 0) [low, below] = [middle, first];
    else [high, above] = [middle, first ?? above];
  }
  return low;
}

/** A stored byte after which no boundary lies among the range's first `skip` records. */
async function pastSkipped(
  file: StoredFile,
  range: ByteRange,
  dialect: Dialect,
  { skip = 0, signal }: ReadOptions,
): Promise<number> {
  let past = range.start;
  if (skip === 0) return past;
  const onProgress = ({ stored }: Progress): void => {
    past = range.start + stored;
  };
  const passage = rangePassage(file, { ...range, readAhead: false }, dialect, { signal, onProgress });
  for await (const _ of passageFrames(passage, skip - 1)) break;
  return past;
}

/** The records after those that are skipped, from shortly before the first match if the file can be searched. */
async function* nearFrames(file: StoredFile, prefix: Uint8Array, options: ReadOptions): Frames {
  const dialect = (await canJump(file)) ? await readDialect(file, options) : undefined;
  if (dialect?.encoding !== "utf-8")
    return yield* passageFrames(await openPassage(file, options), options.skip);
  const range = await selectRange(file, options.split, options);
  const past = await pastSkipped(file, range, dialect, options);
  const near = await bisect(file, { start: past, end: range.end }, prefix, dialect, options);
  const [start, skip] = near > past ? [near, 0] : [range.start, options.skip];
  const rest = { start, end: range.end, readAhead: !file.isRemote };
  yield* passageFrames(rangePassage(file, rest, dialect, options), skip);
}

/** The records that start with `text`, in a file sorted by bytes. */
export async function* lookupFrames(file: StoredFile, text: string, options: ReadOptions): Frames {
  if (typeof text !== "string") throw new TypeError("the prefix must be a string");
  let left = checkWindow(options).limit;
  file.checkOpen(options);
  const prefix = encodeUtf8(text);
  const length = keyLength(prefix);
  const { maxRecordBytes: most } = await checkRecordOptions(options);
  if (left === 0) return;
  let previous: Uint8Array | undefined;
  for await (const frame of nearFrames(file, prefix, {
    ...options,
    maxRecordBytes: Math.max(most, length),
  })) {
    // Another encoding's byte order is not UTF-8's, so such a file is read through.
    const isOrdered = frame.dialect.encoding === "utf-8";
    if (isOrdered) previous = checkFrame(frame, previous, length);
    const order = (i: number): number => Text.compare(startOf(frame, i, prefix.length), prefix);
    const count = frame.starts.length;
    for (let from = 0, to = 0; from < count && left > 0; from = to + 1) {
      for (to = from; to < count && to - from < left && order(to) === 0; ) to++;
      if (to > from) yield* withinLimit(sliceFrame(frame, from, to), most);
      left -= to - from;
    }
    if (left === 0 || (isOrdered && order(count - 1) > 0)) return file.assertUnchanged();
  }
}
