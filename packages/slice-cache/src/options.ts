import type { SourceIdentity } from "@x/channel";
import { checkCount } from "@x/channel/internal";
import type { PageStore } from "./store/page-store";

/**
 * Fetches the items `[start, end)`, at once or in parts. Fewer items than asked mean that the data ends.
 * Each part is copied before the next is asked for, so a stream may reuse its buffer. `signal` aborts
 * when nobody wants the items any more.
 */
export type SliceLoader<A> = (
  start: number,
  end: number,
  signal: AbortSignal,
) => Promise<A | AsyncIterable<A>> | AsyncIterable<A>;

/** How much a cache holds and fetches. Every size counts items. */
export interface CacheOptions<A = Uint8Array> {
  /** The unit of memory and eviction. Reads fetch whole pages. */
  pageSize?: number;
  /** The most items held, rounded down to whole pages. */
  maxItems?: number;
  /** The most items in one load. */
  maxRequest?: number;
  /** The most items loaded ahead of one sequential reader. */
  readAhead?: number;
  /** Two gaps this close are fetched in one load, with the items between them. */
  mergeGap?: number;
  /** The most loads at once. An aborted load counts until it settles. */
  concurrency?: number;
  /** Keeps pages beyond the cache's life. Unused for data without an `identity`. */
  store?: PageStore<A>;
}

/** What a `SliceCache` holds, and where it comes from. */
export interface SliceCacheOptions<A> extends CacheOptions<A> {
  /** A typed array constructor, or `Array` for any values. */
  type: new (
    length: number,
  ) => A;
  /** Fetches items from the backend. */
  load: SliceLoader<A>;
  /** The number of items, if it is known. A load that ends before it then fails with `ERR_TRUNCATED`. */
  size?: number;
  /** Names the data and its version in the `store`. */
  identity?: SourceIdentity;
}

export type Limits = Required<Omit<CacheOptions, "store">>;

export const PAGE_BYTES = 64 * 1024;
const PAGE_VALUES = 256;
const PAGES_HELD = 512;
const PAGES_A_REQUEST = 16;
const CONCURRENCY = 4;

/** Checks the options, and fills in defaults that agree with those given. */
export function limitsOf<A>(options: SliceCacheOptions<A>): Limits {
  const { type, load } = options;
  if (typeof type !== "function") throw new TypeError("type must be a typed array constructor, or Array");
  if (typeof load !== "function") throw new TypeError("load must be a function");
  for (const name of ["pageSize", "maxItems", "maxRequest", "concurrency"] as const) {
    checkCount(name, options[name] ?? 1, 1);
  }
  for (const name of ["size", "readAhead", "mergeGap"] as const) checkCount(name, options[name] ?? 0);

  const itemBytes = (type as { BYTES_PER_ELEMENT?: number }).BYTES_PER_ELEMENT;
  const usualPage = itemBytes ? PAGE_BYTES / itemBytes : PAGE_VALUES;
  const {
    pageSize = defaultPageSize(usualPage, options),
    maxItems = PAGES_HELD * pageSize,
    maxRequest = PAGES_A_REQUEST * pageSize,
    concurrency = CONCURRENCY,
    readAhead = Math.floor(Math.min(0.875 * maxItems, 2 * concurrency * maxRequest)),
    mergeGap = 0,
  } = options;
  if (maxItems < pageSize) throw new RangeError(`maxItems (${maxItems}) is less than pageSize (${pageSize})`);
  return { pageSize, maxItems, maxRequest, readAhead, mergeGap, concurrency };
}

/** `usual`, unless a page would take more than one load, or the cache would have under eight pages. */
export function defaultPageSize<A>(usual: number, { maxRequest, maxItems }: CacheOptions<A>): number {
  return Math.min(usual, maxRequest ?? usual, Math.max(1, Math.floor((maxItems ?? Infinity) / 8)));
}
