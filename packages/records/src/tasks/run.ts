import { availableParallelism } from "node:os";
import { memorySink } from "@x/channel";
import { checkCount, isDamage } from "@x/channel/internal";
import { openFileBehind } from "../file/behind";
import type { open } from "../open";
import type { OpenOptions } from "../options";
import type { indexFile } from "../writing/index-file";
import type { SharedLocation } from "./map-splits";
import { planSplits, type SplitReach } from "./plan";
import { type Results, runPool } from "./pool";
import { makeSetup, sendLocation } from "./setup";
import type { MapSplitsOptions } from "./task";

/** With more splits than this, one pass for an index costs less than each split finding its own start. */
const MOST_WITHOUT_INDEX: Partial<Record<SplitReach, number>> = { decode: 3, walk: 32 };

/**
 * These are handed in. If this file, which is loaded late, imported them, the build would put them in a file of
 * their own, and every program would start a little later for loading that.
 */
interface Library {
  readonly open: typeof open;
  readonly indexFile: typeof indexFile;
}

async function indexInMemory(
  { indexFile }: Library,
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
  library: Library,
  location: SharedLocation,
  module: string | URL,
  options: MapSplitsOptions,
  aheadPerThread: number,
): Results {
  const { threads = availableParallelism(), onProgress: _, ...opening } = options;
  checkCount("threads", threads, 1);
  let setup = makeSetup(location, module, options);
  const file = await library.open(location, { ...opening, threads: 1 });
  const { splits, reach } = await planSplits(file, options, threads).finally(() => file.close());
  const isAsked = options.count !== undefined || options.size !== undefined;
  if (isAsked && splits.length > (MOST_WITHOUT_INDEX[reach] ?? splits.length)) {
    const index = await indexInMemory(library, location, { ...opening, threads: 1 });
    if (index) setup = { ...setup, index: sendLocation(index, "the index") };
  }
  const size = Math.min(threads, splits.length);
  // Every thread finds the same to warn of, and the file's own warnings give each only once.
  const onWarning = (message: string): void => openFileBehind(file).warnings.give(message);
  yield* runPool(setup, splits, size, size * aheadPerThread, { ...options, onWarning });
}
