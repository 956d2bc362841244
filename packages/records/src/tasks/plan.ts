import { openSource, readFully } from "@x/channel";
import { formatNamed } from "@x/codec/internal";
import { isDamage } from "../file/damage";
import type { RecordFile } from "../record-file";
import type { Split, SplitPlan } from "../splits/split";
import type { SharedLocation } from "./map-splits";
import type { TaskOptions } from "./task";

const MiB = 2 ** 20;
const SMALLEST_SPLIT = 4096;
const LARGEST_SPLIT = 64 * MiB;
/** With this many splits each, the workers finish within a few percent of each other. */
const ENOUGH_ROUNDS = 16;
/** A file with no new frame this far in is taken for one frame. */
const FRAME_SEARCH = 128 * MiB;
/** The last four bytes of a file in zstd's seekable format. */
const SEEK_TABLE_MAGIC = 0x8f92eab1;

/** What it takes to start at a split: about a block, reading or decoding all before it, or there is only one start. */
export type Reach = "jump" | "walk" | "decode" | "none";

const isRemote = (location: SharedLocation): boolean =>
  (typeof location === "string" || location instanceof URL) && /^(https?|s3):\/\//i.test(String(location));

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

async function hasSeekTable(location: SharedLocation, options: TaskOptions): Promise<boolean> {
  const source = await openSource(location, options);
  try {
    const last = new Uint8Array(4);
    if (source.size >= last.length) await readFully(source, last, source.size - last.length, options);
    return new DataView(last.buffer).getUint32(0, true) === SEEK_TABLE_MAGIC;
  } finally {
    await source.close();
  }
}

/** Whether a split that leaves out the file's start holds anything. Only headers are read on the way there. */
async function hasLaterFrame(file: RecordFile, { signal }: TaskOptions): Promise<boolean> {
  const [whole] = await file.splits({ count: 1 }, { signal });
  const split = {
    ...whole,
    start: Math.min(MiB, Math.ceil(whole.end / 16)),
    end: Math.min(FRAME_SEARCH, whole.end),
  };
  try {
    for await (const _ of file.bytes({ split, signal })) return true;
  } catch (error) {
    // The split that holds the damage reports it, after the results before it.
    if (!isDamage(error)) throw error;
  }
  return false;
}

async function reachOf(file: RecordFile, location: SharedLocation, options: TaskOptions): Promise<Reach> {
  const { fast, encoding, index } = await file.info({ scan: false, signal: options.signal });
  const { access } = formatNamed(file.format);
  if (fast.split && (access !== "walk" || index)) return "jump";
  if (index || encoding.startsWith("utf-16")) return "none";
  if (access !== "walk") return access === "decode" ? "decode" : "none";
  if (file.format === "zstd" && (await hasSeekTable(location, options))) return "jump";
  return (await hasLaterFrame(file, options)) ? "walk" : "none";
}

function defaultCount(
  { size = 0, format }: RecordFile,
  reach: Reach,
  remote: boolean,
  workers: number,
): number {
  // Walks that start together share one pass over a disk, but each would be a download of its own.
  if (reach === "walk" && !remote) return Math.min(workers, balancedCount(size, workers, size));
  if (reach !== "jump") return 1;
  // Each split also pays for its first request, and for one block or checkpoint's span of its neighbour's.
  const hasSmallBlocks = format === "plain" || format === "bgzf";
  return balancedCount(size, workers, (remote ? 16 : hasSmallBlocks ? 1 : 8) * MiB);
}

/** The splits that `options` ask for, or else those that keep `workers` busy for the cost of about one pass. */
export async function planSplits(
  file: RecordFile,
  location: SharedLocation,
  options: TaskOptions,
  workers: number,
): Promise<{ splits: Split[]; reach: Reach }> {
  const { count, size, signal } = options;
  if (count !== undefined && size !== undefined) throw new TypeError("give count or size, not both");
  // This comes first, because it refuses a file that can't seek before anything is read.
  const asked = await file.splits((size === undefined ? { count: count ?? 1 } : { size }) as SplitPlan, {
    signal,
  });
  const reach = await reachOf(file, location, options);
  if (count !== undefined || size !== undefined) return { splits: asked, reach };
  const plan = { count: defaultCount(file, reach, isRemote(location), workers) };
  return { splits: await file.splits(plan, { signal }), reach };
}
