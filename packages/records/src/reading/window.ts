// The options that say which part of the data a read gives. One that a read can't honour is never ignored.
import { checkCount } from "@x/channel/internal";
import type { BytesOptions, ReadOptions } from "../options";

/** How many records a read leaves out, and the most that it gives. */
export function checkWindow(options: ReadOptions): { skip: number; limit: number } {
  const { skip = 0, limit = Number.POSITIVE_INFINITY } = options;
  if ((options as BytesOptions).range !== undefined)
    throw new TypeError("a read of records takes no range; give a split, or skip and limit");
  checkCount("skip", skip);
  if (limit !== Number.POSITIVE_INFINITY) checkCount("limit", limit);
  return { skip, limit };
}

export function refuseWindow(call: string, { skip, limit }: ReadOptions): void {
  if (skip !== undefined || limit !== undefined)
    throw new TypeError(`${call} takes no ${skip === undefined ? "limit" : "skip"}`);
}
