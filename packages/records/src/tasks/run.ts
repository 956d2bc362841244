import { availableParallelism } from "node:os";
import { memorySink } from "@x/channel";
import { checkCount } from "@x/channel/internal";
import { isDamage } from "../file/damage";
import type { indexFile } from "../indexing/index-file";
import type { open } from "../open";
import type { OpenOptions } from "../options";
import type { SharedLocation } from "./map-splits";
import { planSplits, type Reach } from "./plan";
import { type Results, runPool } from "./pool";
import { makeSetup, sendLocation } from "./setup";
import type { MapSplitsOptions } from "./task";

/** With more splits than this, one pass for an index costs less than each split finding its own start. */
const MOST_WITHOUT_INDEX: Partial<Record<Reach, number>> = { decode: 3, walk: 32 };

/** Handed in, because importing them here would move them to a second file that every program has to load. */
interface Reading {
  readonly open: typeof open;
  readonly indexFile: typeof indexFile;
}

async function indexInMemory(
  { indexFile }: Reading,
  location: SharedLocation,
  options: OpenOptions,
): Promise<Uint8Array | undefined> {
  const output = memorySink();
  try {
    await indexFile(location, { ...options, output });
    return output.bytes();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

/** Plans the splits and runs the task on them, at most `aheadPerThread` ahead of the results taken. */
export async function* runOnThreads(
  reading: Reading,
  location: SharedLocation,
  module: string | URL,
  options: MapSplitsOptions,
  aheadPerThread: number,
): Results {
  const { threads = availableParallelism(), onProgress: _, ...opening } = options;
  checkCount("threads", threads, 1);
  let setup = makeSetup(location, module, options);
  const file = await reading.open(location, { ...opening, threads: 1 });
  const { splits, reach } = await planSplits(file, location, options, threads).finally(() => file.close());
  const isAsked = options.count !== undefined || options.size !== undefined;
  if (isAsked && splits.length > (MOST_WITHOUT_INDEX[reach] ?? splits.length)) {
    const index = await indexInMemory(reading, location, { ...opening, threads: 1 });
    if (index) setup = { ...setup, index: sendLocation(index, "the index") };
  }
  const size = Math.min(threads, splits.length);
  yield* runPool(setup, splits, size, size * aheadPerThread, options);
}
