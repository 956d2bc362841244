import type { FileCosts, Reach } from "@x/codec";
import { openFileBehind } from "../file/behind";
import type { OpenFile } from "../file/open-file";
import { readDialect } from "../reading/admit";
import type { RecordFile } from "../record-file";
import type { Split, SplitPlan } from "../splits/split";
import type { TaskOptions } from "./task";

const MiB = 2 ** 20;
const SMALLEST_SPLIT = 4096;
const LARGEST_SPLIT = 64 * MiB;
/** With this many splits each, the workers finish within a few percent of each other. */
const ENOUGH_ROUNDS = 16;
/** A jump that reads no more than this in vain costs next to nothing. */
const CHEAP_JUMP = 64 * 1024;

/** How each split gets to its start; `none` if the first split has to read the whole file anyway. */
export type SplitReach = Reach | "none";

/** A multiple of `workers`, with splits of at least `worthwhile` bytes once everyone has one. */
export function balancedCount(size: number, workers: number, worthwhile: number): number {
  const share = size / workers;
  const rounds = Math.max(
    1,
    Math.min(ENOUGH_ROUNDS, Math.floor(share / worthwhile)),
    Math.ceil(share / LARGEST_SPLIT),
  );
  return Math.max(1, Math.min(workers * rounds, Math.ceil(size / SMALLEST_SPLIT)));
}

async function reachOf(
  file: OpenFile,
  { split, grain }: FileCosts,
  { signal }: TaskOptions,
): Promise<SplitReach> {
  const { isSplittable } = await readDialect(file, { signal });
  // An index that brings no jump has no checkpoint, and another would have none either.
  const isIndexedInVain = split !== "jump" && (await file.index()) !== undefined;
  return !isSplittable || grain === "whole" || isIndexedInVain ? "none" : split;
}

function defaultCount(
  file: OpenFile,
  reach: SplitReach,
  { bytesPerJump }: FileCosts,
  workers: number,
): number {
  const { storedSize: size = 0 } = file.decoded;
  // Walks that start together share one pass over a disk, but each would be a download of its own.
  if (reach === "walk" && !file.isRemote) return Math.min(workers, balancedCount(size, workers, size));
  if (reach !== "jump") return 1;
  // Each split also pays for its first request, and for one block or checkpoint's span of its neighbour's.
  if (file.isRemote) return balancedCount(size, workers, 16 * MiB);
  return balancedCount(size, workers, bytesPerJump <= CHEAP_JUMP ? MiB : 8 * MiB);
}

/** The splits that `options` ask for, or else those that keep `workers` busy for the cost of about one pass. */
export async function planSplits(
  file: RecordFile,
  options: TaskOptions,
  workers: number,
): Promise<{ splits: Split[]; reach: SplitReach }> {
  const { count, size, signal } = options;
  if (count !== undefined && size !== undefined) throw new TypeError("give count or size, not both");
  // This comes first, because it refuses a file that can't seek before anything is read.
  const asked = await file.splits((size === undefined ? { count: count ?? 1 } : { size }) as SplitPlan, {
    signal,
  });
  const opened = openFileBehind(file);
  const costs = await opened.decoded.costs({ signal, walk: true });
  const reach = await reachOf(opened, costs, options);
  if (count !== undefined || size !== undefined) return { splits: asked, reach };
  const plan = { count: defaultCount(opened, reach, costs, workers) };
  return { splits: await file.splits(plan, { signal }), reach };
}
