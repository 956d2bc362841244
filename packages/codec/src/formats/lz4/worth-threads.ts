import type { Reading } from "../../engine/decoder";
import type { Input } from "../../engine/input";

/** LZ4 and Snappy decode about this many stored bytes in the time that threads take to pay for their start. */
export const WORTH_THREADS: number = 128 * 2 ** 20;

/** A stream is judged by what it has given so far. */
export function isWorthThreads({ size, position }: Input, { parallel, start, end }: Reading): boolean {
  return parallel && Math.min(end, size ?? position) - start >= WORTH_THREADS;
}
