import type { WaitOptions } from "@x/channel";
import { checkCount, checkRange, closedError } from "@x/channel/internal";
import { Accessor, type PagedAccessor } from "./accessor";
import { CacheChannel, type SliceChannel, type SliceChannelOptions } from "./channel";
import { type CacheItems, checkItems } from "./items";
import { checkedLoader } from "./loading";
import { Locks } from "./locks";
import { limitsOf, type SliceCacheOptions } from "./options";
import { type Range, roundDown, roundUp } from "./range-set";
import { Runs } from "./runs";
import { Scheduler } from "./scheduler";
import { StoredPages } from "./stored-pages";

/** What a cache has done so far. */
export interface CacheStats {
  /** Reads that were answered from memory. */
  hits: number;
  /** Reads that found items missing. */
  misses: number;
  /** Calls of `load`. Pages from the store cost none. */
  loads: number;
  /** Items that those calls returned. */
  itemsLoaded: number;
  /** Pages that made way for others. */
  evictions: number;
  /** Items in memory now. */
  itemsHeld: number;
}

/** Serves many readers of one slow sequence. Each item is loaded once, ahead of them, within a memory limit. */
export class SliceCache<A extends CacheItems = Uint8Array> {
  readonly #scheduler: Scheduler<A>;
  readonly #runs: Runs;
  readonly #locks = new Locks();
  readonly #stored?: StoredPages<A>;
  readonly #loaded = { loads: 0, itemsLoaded: 0 };

  constructor(options: SliceCacheOptions<A>) {
    const limits = limitsOf(options);
    const { type, size, store, identity } = options;
    let load = checkedLoader(options.load, type, this.#loaded);
    if (store && identity) {
      this.#stored = new StoredPages(load, { store, identity, type, size, pageSize: limits.pageSize });
      load = this.#stored.load.bind(this.#stored);
    }
    this.#scheduler = new Scheduler(type, load, size, limits);
    this.#runs = new Runs(this.#scheduler);
  }

  /** The number of items: as given, or once loads have shown where the data ends. */
  get size(): number | undefined {
    return this.#scheduler.extent.size;
  }

  /** The counts at this moment. */
  get stats(): CacheStats {
    const { counts, pages } = this.#scheduler;
    return { ...counts, ...this.#loaded, evictions: pages.evictions, itemsHeld: pages.heldCount };
  }

  /** Fills `into`, which may be larger than the cache, and returns the count, which is short only at the end. */
  async readAt(into: A, position: number, options: WaitOptions = {}): Promise<number> {
    const { signal } = options;
    const scheduler = this.#scheduler;
    scheduler.checkOpen();
    checkItems("into", into, scheduler.type);
    checkCount("position", position);
    signal?.throwIfAborted();
    const end = Math.min(position + into.length, scheduler.extent.most);
    if (position >= end) return 0;
    const run = this.#runs.note(position, end);
    const padded = this.#pagesOf({ start: position, end });
    try {
      return await scheduler.read({ start: position, end, enough: end, padded, into, signal });
    } catch (error) {
      this.#runs.drop(run);
      throw error;
    }
  }

  /**
   * Reads `[start, end)` in order, each item as soon as it arrives. Read-ahead grows with what has been read,
   * and stops at `end`. A read that failed can be tried again. A channel that is never closed warns.
   */
  channel(start = 0, end = Infinity, options: SliceChannelOptions = {}): SliceChannel<A> {
    this.#scheduler.checkOpen();
    checkRange(start, Math.min(end, Number.MAX_SAFE_INTEGER));
    if (typeof options !== "object") throw new TypeError("Options are an object, such as { readAhead: 0 }");
    const { readAhead = this.#scheduler.limits.readAhead } = options;
    checkCount("readAhead", readAhead);
    const range = { start, end: Math.min(end, this.#scheduler.extent.most) };
    // A store takes only whole pages.
    return new CacheChannel(this.#scheduler, range, this.#stored ? this.#pagesOf(range) : range, readAhead);
  }

  /** A new accessor, which has claimed nothing yet. */
  accessor(): PagedAccessor<A> {
    this.#scheduler.checkOpen();
    return new Accessor(this.#scheduler, this.#locks);
  }

  /** Aborts the loads, rejects waiting calls with `ERR_CLOSED`, and finishes the writes to the store. */
  async close(): Promise<void> {
    this.#scheduler.close();
    this.#locks.rejectAll(closedError("The cache"));
    await this.#stored?.flush();
  }

  /** As `close`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #pagesOf({ start, end }: Range): Range {
    const { pageSize } = this.#scheduler.limits;
    return { start: roundDown(start, pageSize), end: roundUp(end, pageSize) };
  }
}
