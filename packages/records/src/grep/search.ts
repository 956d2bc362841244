import { compileGrep, type GrepMatcher } from "@x/grep";
import { decodeUtf8 } from "@x/text";
import { loadThreads } from "#parallel";
import type { OpenFile } from "../file/open-file";
import type { LentBatch } from "../framing/lent-batch";
import { readBatches } from "../reading/batches";
import { type CountedOptions, checkSkipAndLimit } from "../reading/skip-and-limit";
import { noteWholeRead } from "../reading/whole-read";
import { firstOf, type Picked, type PickedBatches, pick, pickedStrings } from "../selecting/picked";
import { asXioError, matchBatch } from "../selecting/select";
import type { GrepMatch, GrepOptions, GrepPattern } from "./options";

export interface SearchOptions extends GrepOptions, CountedOptions {
  /** The pattern, compiled once for many files. */
  readonly matcher?: GrepMatcher;
}

export function matcherFor(pattern: GrepPattern, options: SearchOptions): GrepMatcher {
  try {
    return options.matcher ?? compileGrep(pattern, options);
  } catch (error) {
    throw asXioError(error);
  }
}

/** Every batch of a read, with the indexes of its selected records. It does not stop at `limit`, which counts those. */
export async function* selectHere(
  file: OpenFile,
  matcher: GrepMatcher,
  options: SearchOptions,
): AsyncGenerator<[LentBatch, number[]]> {
  const read = { skipped: 0, given: 0 };
  try {
    for await (const batch of readBatches(
      file,
      { ...options, limit: undefined, used: read },
      { offsets: true },
    ))
      yield* matchBatch(matcher, batch);
  } finally {
    if (options.used) options.used.skipped = read.skipped;
  }
}

async function* pickHere(file: OpenFile, matcher: GrepMatcher, options: SearchOptions): PickedBatches {
  for await (const [batch, indexes] of selectHere(file, matcher, options))
    if (indexes.length > 0) yield pick(batch, indexes);
}

/** The selected records, up to `limit`. Without `picks`, only their counts are sure to be there. */
export async function* search(
  file: OpenFile,
  pattern: GrepPattern,
  options: SearchOptions,
  { picks = true } = {},
): PickedBatches {
  let left = checkSkipAndLimit(options).limit;
  const matcher = matcherFor(pattern, options);
  file.checkOpen(options);
  if (left === 0) return;
  const threads = await loadThreads(file, options);
  const onThreads = threads?.searchOnThreads(file, options, { pattern, matcher, picks });
  for await (const all of onThreads ?? pickHere(file, matcher, options)) {
    file.checkOpen(options);
    const picked = all.count > left ? firstOf(all, left) : all;
    if (options.used) options.used.given += picked.count;
    yield picked;
    left -= picked.count;
    if (left === 0) return file.assertUnchanged();
  }
  noteWholeRead(file, options);
}

export async function* matchingLines(
  file: OpenFile,
  pattern: GrepPattern,
  options: GrepOptions,
): AsyncGenerator<string[], void, void> {
  for await (const picked of search(file, pattern, options)) yield* pickedStrings(picked);
}

/** Where the matches of record `index` lie in its string. */
function positionsIn(
  { bytes, starts, ends }: Picked,
  index: number,
  line: string,
  matcher: GrepMatcher,
): [number, number][] {
  const record = bytes.subarray(starts[index], ends[index]);
  const positions = matcher.positions(record);
  if (line.length === record.length) return positions;
  let [byte, unit] = [0, 0];
  const toUnit = (position: number): number => {
    unit += decodeUtf8(record.subarray(byte, position), { invalid: "replace" }).length;
    byte = position;
    return unit;
  };
  return positions.map(([start, end]) => [toUnit(start), toUnit(end)]);
}

export async function* matchBatches(
  file: OpenFile,
  pattern: GrepPattern,
  options: GrepOptions,
): AsyncGenerator<GrepMatch[], void, void> {
  const matcher = matcherFor(pattern, options);
  for await (const picked of search(file, pattern, { ...options, matcher })) {
    const { number, numbers, offset, offsets } = picked;
    for (const lines of pickedStrings(picked)) {
      const matches = lines.map((line, i) => ({
        line,
        number: number + numbers[i] + 1,
        offset: offset + offsets[i],
      }));
      yield options.positions
        ? matches.map((match, i) => ({ ...match, positions: positionsIn(picked, i, match.line, matcher) }))
        : matches;
    }
  }
}

export async function countMatches(
  file: OpenFile,
  pattern: GrepPattern,
  options: GrepOptions,
): Promise<number> {
  let count = 0;
  for await (const picked of search(file, pattern, options, { picks: false })) count += picked.count;
  return count;
}
