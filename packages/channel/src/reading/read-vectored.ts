import { checkBytes, checkCount, refuseOpenFile } from "../arguments";
import type { Source, WaitOptions } from "../contracts";
import { type ByteRange, type PlannedRead, planReads } from "./plan-reads";
import { readFully, truncatedError } from "./read-fully";

/** How ranges are merged, and where their bytes go. */
export interface VectoredOptions extends WaitOptions {
  /** The largest gap that is read to join two ranges: the source's own, or else 16 KiB. */
  mergeGap?: number;
  /** The largest read that merging may make: the source's own, or else 1 MiB. */
  maxRead?: number;
  /** The most reads under way at once: 8 by default. */
  concurrency?: number;
  /** Gives a buffer of at least `length` bytes for one range, just before it is read. */
  allocate?(length: number): Uint8Array;
  /** Gets back each buffer of a failed read, before the range's promise rejects. */
  release?(buffer: Uint8Array): void;
}

/**
 * Reads many ranges, neighbours in one read, and returns a promise for each in the order given.
 * Throws `RangeError` before any I/O if ranges are invalid or overlap; one that passes the end rejects
 * with `ERR_TRUNCATED`. A failed read rejects only its own ranges, and never as an unhandled rejection.
 */
export function readVectored(
  source: Source,
  ranges: readonly ByteRange[],
  options: VectoredOptions = {},
): Promise<Uint8Array>[] {
  refuseOpenFile(source);
  const { mergeGap = source.mergeGap ?? 16 * 1024, maxRead = source.maxRead ?? 1024 * 1024 } = options;
  const { concurrency = 8 } = options;
  checkLimit("mergeGap", mergeGap, 0);
  checkLimit("maxRead", maxRead, 0);
  checkLimit("concurrency", concurrency, 1);
  const wanted = ranges.map(({ start, end }) => ({ start, end }));
  const results = new Array<Promise<Uint8Array>>(wanted.length);

  const queue = planReads(wanted, { mergeGap, maxRead, size: source.size }).map((read) => {
    let settle: (parts: Promise<Uint8Array[]>) => void;
    const done = new Promise<Uint8Array[]>((resolve) => {
      settle = resolve;
    });
    for (const [i, index] of read.members.entries()) {
      results[index] = done.then((parts) => parts[i]);
      results[index].catch(() => {});
    }
    return (): Promise<unknown> => {
      settle(runRead(source, read, wanted, options));
      return done.catch(() => {});
    };
  });

  const shared = queue.values();
  const work = async (): Promise<void> => {
    for (const run of shared) await run();
  };
  for (let i = 0; i < Math.min(concurrency, queue.length); i++) void work();
  return results;
}

function checkLimit(name: string, value: number, least: number): void {
  if (value !== Number.POSITIVE_INFINITY) checkCount(name, value, least);
}

async function runRead(
  source: Source,
  { start, end, members }: PlannedRead,
  ranges: ByteRange[],
  { allocate = (length) => new Uint8Array(length), release, signal }: VectoredOptions,
): Promise<Uint8Array[]> {
  signal?.throwIfAborted();
  if (end > source.size) throw truncatedError(start, end, Math.max(start, source.size));
  const buffers: Uint8Array[] = [];
  try {
    const parts = members.map((index) => {
      const length = ranges[index].end - ranges[index].start;
      const buffer = allocate(length);
      checkBytes("The result of allocate()", buffer);
      buffers.push(buffer);
      if (buffer.length < length)
        throw new RangeError(`allocate(${length}) gave only ${buffer.length} bytes`);
      return buffer.length === length ? buffer : buffer.subarray(0, length);
    });
    // Merged ranges are copied out, so that a small result never pins the gaps around it.
    const whole = parts.length === 1 ? parts[0] : new Uint8Array(end - start);
    await readFully(source, whole, start, { signal });
    if (parts.length === 1) return parts;
    for (const [i, index] of members.entries()) {
      parts[i].set(whole.subarray(ranges[index].start - start, ranges[index].end - start));
    }
    return parts;
  } catch (error) {
    for (const buffer of buffers) release?.(buffer);
    throw error;
  }
}
