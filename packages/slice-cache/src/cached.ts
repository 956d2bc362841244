import type { Channel, Source } from "@x/channel";
import { checkRange, checkReadCount, refuseOpenFile } from "@x/channel/internal";
import type { SliceChannelOptions } from "./channel";
import { nearChannel } from "./near-channel";
import { type CacheOptions, defaultPageSize, PAGE_BYTES, type SliceLoader } from "./options";
import { type CacheStats, SliceCache } from "./slice-cache";
import type { PageStore } from "./store/page-store";

/** A source with a cache in front. */
export interface CachedSource extends Source, AsyncDisposable {
  /**
   * Reads `[start, end)` in order, on several connections at once, and fetches nothing past `end`.
   * A remote range that is longer than the cache passes it by for as long as one connection is fast,
   * unless the channel has a `readAhead` of its own.
   */
  channel(start?: number, end?: number, options?: SliceChannelOptions): Channel & AsyncDisposable;
  /** The counts at this moment. What passes the cache by is not in them. */
  readonly stats: CacheStats;
}

const MiB = 2 ** 20;
/** Each stored page is a file, so they are larger. */
const STORED_PAGE_BYTES = MiB / 4;
/** The most that a streaming load takes from its channel at a time. */
const PART_BYTES = MiB / 4;
/** Loads run side by side, so bridging a gap saves less than it does for a lone reader. */
const MOST_MERGE_GAP = MiB / 4;
const LEAST_PASSED_BY = 32 * MiB;

/**
 * Puts a cache in front of a source of bytes, and takes the source over: closing one closes both.
 * By default it holds 32 MiB, and makes up to 24 reads of up to 1 MiB at once.
 *
 * @example
 * ```js
 * import { openSource } from "@x/channel";
 * import { cached } from "@x/slice-cache";
 *
 * const source = cached(await openSource(new Blob(["0123456789"])));
 * console.log(await source.readAt(new Uint8Array(4), 8)); // 2
 * await source.close();
 * ```
 */
export function cached(source: Source, options: CacheOptions = {}): CachedSource {
  refuseOpenFile(source);
  const { size, name, identity, mergeGap, maxRead } = source;
  if (typeof source.readAt !== "function" || size === undefined) {
    throw new TypeError("cached needs a source: an object with size, readAt and close");
  }
  const store = identity && options.store;
  const maxRequest = options.maxRequest ?? Math.min(MiB, maxRead || MiB);
  const pageSize =
    options.pageSize ?? defaultPageSize(store ? STORED_PAGE_BYTES : PAGE_BYTES, { ...options, maxRequest });
  const maxItems = options.maxItems ?? Math.max(32 * MiB, pageSize);
  const cache = new SliceCache<Uint8Array>({
    type: Uint8Array,
    load: loaderOf(source),
    size,
    identity,
    store: store && unmixed(store, source),
    pageSize,
    maxRequest,
    maxItems,
    readAhead: options.readAhead,
    mergeGap: options.mergeGap ?? Math.min(mergeGap ?? 0, MOST_MERGE_GAP),
    concurrency: options.concurrency ?? 24,
  });
  const channel = (
    start = 0,
    end = Math.max(start, size),
    own?: SliceChannelOptions,
  ): Channel & AsyncDisposable => {
    const mayPassBy = source.remote && !store && own?.readAhead === undefined;
    const near = mayPassBy ? source.channel?.bind(source) : undefined;
    const stop = Math.min(end, size);
    // What is longer than the cache can't stay in it, so nothing is lost by passing it by.
    if (!near || closing || !(stop - start > Math.max(maxItems, LEAST_PASSED_BY)))
      return cache.channel(start, end, own);
    checkRange(start, stop);
    return nearChannel(start, stop, near, (from, to) => cache.channel(from, to));
  };
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    closing ??= cache.close().then(() => source.close());
    return closing;
  };
  return {
    size,
    name,
    identity,
    mergeGap,
    maxRead,
    assertUnchanged: source.assertUnchanged?.bind(source),
    readAt: (into, position, wait) => cache.readAt(into, position, wait),
    channel,
    get stats() {
      return cache.stats;
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** Streams a range from the source's channel if it has one, through buffers that are used again. */
function loaderOf(source: Source): SliceLoader<Uint8Array> {
  const spare: Uint8Array[] = [];
  return async function* (start, end, signal) {
    const length = source.channel ? Math.min(PART_BYTES, end - start) : end - start;
    let buffer = spare.pop();
    if (!buffer || buffer.length < length) buffer = new Uint8Array(length);
    const into = buffer.subarray(0, length);
    const channel = source.channel?.(start, end);
    if (channel) {
      try {
        const next = (): Promise<number | null> => channel.read(into, { signal });
        for (let count = await next(); count !== null; count = await next()) {
          checkReadCount("read", count, 1, length);
          yield into.subarray(0, count);
        }
      } finally {
        await channel.close();
      }
    } else {
      for (let at = start, count = -1; at < end && count !== 0; at += count) {
        count = await source.readAt(into.subarray(0, end - at), at, { signal });
        checkReadCount("readAt", count, 0, end - at);
        yield into.subarray(0, count);
      }
    }
    // Not after a failure: the source might still write into it.
    spare.push(buffer);
  };
}

/** Keeps a page only if the source is still the version that its key names. */
function unmixed(store: PageStore, source: Source): PageStore {
  return {
    get: (key) => store.get(key),
    async set(key, bytes) {
      await source.assertUnchanged?.();
      await store.set(key, bytes);
    },
  };
}
