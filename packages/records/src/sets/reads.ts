import { errorWithRemedy, option, remedy } from "@x/channel/internal";
import { countFile } from "../count";
import type { OpenFile } from "../file/open-file";
import type { LentBatches } from "../framing/lent-batch";
import type { GrepOptions, GrepPattern } from "../grep/options";
import type { SearchOptions } from "../grep/search";
import type { BetweenOptions, ReadOptions, RowOptions } from "../options";
import { readHeader } from "../reading/header";
import { type CountedOptions, checkSkipAndLimit } from "../reading/skip-and-limit";
import { isSplitPart } from "../splits/split";
import { checkRecordOptions } from "../text/settings";
import type { FileColumns, WatchedOptions } from "../values/column-watch";
import { wholeRecords } from "../values/whole-records";
import { countHeld } from "./count-held";
import type { Entry, Held } from "./entry";
import type { OpenSet } from "./open-set";
import { type Visit, visitFiles } from "./visit";

type Items<T> = AsyncGenerator<T, void, void>;

/** For xio's command, which prints a header wherever it is not the one before. */
export interface HeaderOptions extends ReadOptions {
  /** Called before the records of each file. */
  onHeader?(header: string[]): Promise<void>;
}

/** A wrong option is no fault of any file, so it is thrown before the first is opened. */
export async function checkOptions(
  set: OpenSet,
  options: ReadOptions,
): Promise<{ skip: number; limit: number }> {
  set.checkOpen(options);
  if (options.offset !== undefined) {
    const advice = remedy`name that file, or use ${option("skip")}`;
    throw errorWithRemedy(TypeError, "an offset lies in one file, and this is a set", advice);
  }
  await checkRecordOptions(options);
  return { skip: options.skip ?? 0, ...checkSkipAndLimit(options) };
}

export const forFile = <O extends ReadOptions>(options: O, { split, onProgress }: Visit): O => ({
  ...options,
  split,
  onProgress,
});

const orNone = (limit: number): number | undefined => (Number.isFinite(limit) ? limit : undefined);

/** What `read` gives for each file, with `skip` and `limit` counted across them. */
export async function* acrossFiles<O extends ReadOptions, T>(
  set: OpenSet,
  options: O,
  read: (file: OpenFile, options: O & CountedOptions, name: string) => AsyncIterable<T>,
): Items<T> {
  const { onHeader } = options as HeaderOptions;
  let { skip, limit } = await checkOptions(set, options);
  if (limit === 0) return;
  for await (const visit of visitFiles(set, options)) {
    const used = { skipped: 0, given: 0 };
    try {
      if (onHeader) await onHeader(await readHeader(visit.file, forFile(options, visit)));
      yield* read(visit.file, { ...forFile(options, visit), skip, limit: orNone(limit), used }, visit.name);
    } catch (error) {
      set.fail(visit.name, error, options);
    }
    skip -= used.skipped;
    limit -= used.given;
    if (limit === 0) return;
  }
}

export async function withEachFile(
  set: OpenSet,
  options: ReadOptions,
  use: (file: OpenFile, options: ReadOptions, name: string) => Promise<unknown>,
): Promise<void> {
  await checkOptions(set, options);
  for await (const visit of visitFiles(set, options))
    await use(visit.file, forFile(options, visit), visit.name).catch((error) =>
      set.fail(visit.name, error, options),
    );
}

export async function countAcross(set: OpenSet, options: ReadOptions): Promise<number> {
  const { skip, limit } = await checkOptions(set, options);
  const own: ReadOptions = { ...options, skip: 0 };
  const settings = await checkRecordOptions(options);
  let count = 0;
  function takeHeld(entry: Entry, held: Held): boolean {
    const records = countHeld(entry, held, settings);
    count += records ?? 0;
    return records !== undefined;
  }
  for await (const visit of visitFiles(set, Number.isFinite(limit) ? options : { ...options, takeHeld })) {
    try {
      own.split = visit.split;
      own.onProgress = visit.onProgress;
      own.limit = orNone(skip + limit - count);
      count += await countFile(visit.file, own);
    } catch (error) {
      set.fail(visit.name, error, options);
    }
    if (count === skip + limit) break;
  }
  return Math.max(0, count - skip);
}

/** That of the first file that has one. An empty file has none. */
export async function headerOfSet(set: OpenSet, options: ReadOptions): Promise<string[]> {
  await checkOptions(set, options);
  for await (const { file, name } of visitFiles(set, { signal: options.signal })) {
    try {
      const header = await readHeader(file, { ...options, split: undefined, onProgress: undefined });
      if (header.length > 0 || file.head?.length !== 0) return header;
    } catch (error) {
      set.fail(name, error, options);
    }
  }
  return [];
}

/** Rows, as `read` gives them for one file. */
export async function* rowsAcross<T>(
  set: OpenSet,
  options: WatchedOptions,
  read: (file: OpenFile, options: WatchedOptions) => AsyncIterable<T>,
): Items<T> {
  (await import("../values/rows")).checkRowOptions(options);
  const { ColumnWatch, goesByPosition } = await import("../values/column-watch");
  const { watch = new ColumnWatch(), split } = options;
  // Only a part is found by listing the set. Whoever reads a planned split lists nothing, and knows no other files.
  if (goesByPosition(options) && isSplitPart(split)) watch.first ??= await firstColumns(set, options);
  yield* acrossFiles(set, { ...wholeRecords("rows", "csv", options), watch }, read);
}

/** The columns of the set's first table. With a split, a file that fails is left to the split that holds it. */
export async function firstColumns(set: OpenSet, options: RowOptions): Promise<FileColumns | undefined> {
  await checkOptions(set, options);
  const { columnNames } = await import("../values/rows");
  const visiting = { signal: options.signal, ignoresFailures: options.split !== undefined };
  for await (const { file, name } of visitFiles(set, visiting)) {
    try {
      const names = await columnNames(file, { ...options, split: undefined, onProgress: undefined });
      if (names.length > 0) return { fileName: name, names };
    } catch (error) {
      set.fail(name, error, visiting);
    }
  }
  return undefined;
}

/** A search of each file, for which the pattern is compiled once. */
export async function* searchAcross<T>(
  set: OpenSet,
  pattern: GrepPattern,
  options: GrepOptions,
  read: (file: OpenFile, options: SearchOptions, name: string) => AsyncIterable<T>,
): Items<T> {
  const matcher = (await import("../grep/search")).matcherFor(pattern, options);
  yield* acrossFiles(set, { ...options, matcher }, read);
}

/** What `use` makes of the records in a range of keys. Each file is searched. */
export async function* betweenAcross<T>(
  set: OpenSet,
  options: BetweenOptions,
  use: (batches: LentBatches) => AsyncIterable<T>,
): Items<T> {
  const { betweenBatches } = await import("../seeking/between");
  const range = (await import("../seeking/key-range")).rangeOf(options);
  yield* acrossFiles(set, options, (file, own) => use(betweenBatches(file, own, range)));
}
