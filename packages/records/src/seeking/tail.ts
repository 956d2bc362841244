import { checkCount } from "@x/channel/internal";
import { formatNamed } from "@x/codec/internal";
import type { StoredFile } from "../file/stored-file";
import { copyFrame, type Frame, type Frames, sliceFrame } from "../framing/frame";
import { withinLimit } from "../framing/within-limit";
import type { ReadOptions } from "../options";
import { passageFrames } from "../reading/frames";
import { openPassage, rangePassage, readDialect } from "../reading/passage";
import { canJump } from "../reading/pieces";
import { checkWindow, refuseWindow } from "../reading/window";
import { selectRange } from "../splits/select";

const FIRST_STEP = 256 * 1024;

/** Copies of the last `count` records, and how many there were of them. */
async function lastFrames(frames: Frames, count: number): Promise<{ kept: Frame[]; records: number }> {
  const kept: Frame[] = [];
  let records = 0;
  for await (const frame of frames) {
    kept.push(copyFrame(frame));
    records += frame.starts.length;
    while (records - kept[0].starts.length >= count) records -= (kept.shift() as Frame).starts.length;
  }
  if (records > count) kept[0] = sliceFrame(kept[0], records - count);
  return { kept, records: Math.min(records, count) };
}

/** Where it can, it reads ever larger splits from the end until it has enough. */
async function findTail(file: StoredFile, count: number, options: ReadOptions): Promise<Frame[]> {
  const jumps = await canJump(file);
  const walks = file.canSeek && formatNamed(file.format).access === "walk";
  const dialect = jumps || walks ? await readDialect(file, options) : undefined;
  if (!dialect?.isSplittable)
    return (await lastFrames(passageFrames(await openPassage(file, options)), count)).kept;

  const range = await selectRange(file, options.split, options);
  // Each try in a format that is walked reads all the headers before it, so it gets few tries.
  const [firstStep, growth] = jumps
    ? [FIRST_STEP, 2]
    : [Math.max(16 * FIRST_STEP, Math.ceil(range.end / 64)), 64];
  const parts: Frame[][] = [];
  for (
    let [end, step, missing] = [range.end, firstStep, count];
    end > range.start && missing > 0;
    step *= growth
  ) {
    const start = Math.max(range.start, end - step);
    const { kept, records } = await lastFrames(
      passageFrames(rangePassage(file, { start, end }, dialect, options)),
      missing,
    );
    parts.unshift(kept);
    missing -= records;
    end = start;
  }
  return parts.flat();
}

/** The last `count` records. */
export async function* tailFrames(file: StoredFile, count: number, options: ReadOptions): Frames {
  checkCount("count", count);
  refuseWindow("tail", options);
  checkWindow(options);
  file.checkOpen(options);
  if (count === 0) return;
  for (const frame of await findTail(file, count, options)) yield* withinLimit(frame);
}
