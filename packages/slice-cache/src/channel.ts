import type { Channel, WaitOptions } from "@x/channel";
import { closedError, watchForLeak } from "@x/channel/internal";
import { type CacheItems, checkItems } from "./items";
import { type Range, roundDown, roundUp } from "./range-set";
import { aheadOfChannel, type Outlook } from "./read-ahead";
import type { Scheduler } from "./scheduler";

/** What one channel does otherwise than its cache. */
export interface SliceChannelOptions {
  /** The most items loaded ahead of this channel, in place of the cache's `readAhead`. */
  readAhead?: number;
}

/** Reads a range of a cache in order. */
export interface SliceChannel<A = Uint8Array> extends Channel<A>, AsyncDisposable {
  /** True until the channel or its cache is closed, also at the end of the range. */
  readonly isOpen: boolean;
}

export class CacheChannel<A extends CacheItems> implements SliceChannel<A> {
  readonly #scheduler: Scheduler<A>;
  readonly #range: Range;
  /** What may be loaded for this channel. */
  readonly #bounds: Range;
  readonly #readAhead: number;
  readonly #outlook: Outlook;
  readonly #unwatch = watchForLeak(this, "A channel of a SliceCache");
  #waiting = false;
  #closed = false;

  constructor(scheduler: Scheduler<A>, range: Range, bounds: Range, readAhead: number) {
    this.#scheduler = scheduler;
    this.#range = range;
    this.#bounds = bounds;
    this.#readAhead = readAhead;
    this.#outlook = { start: range.start, asked: range.start, ahead: 0, end: bounds.end, failedAt: Infinity };
  }

  get isOpen(): boolean {
    return !this.#closed && this.#scheduler.isOpen;
  }

  async read(into: A, { signal }: WaitOptions = {}): Promise<number | null> {
    const scheduler = this.#scheduler;
    if (this.#closed) throw closedError("The channel");
    scheduler.checkOpen();
    checkItems("into", into, scheduler.type);
    if (this.#waiting) throw new TypeError("A channel serves one read at a time: await the last one first");
    signal?.throwIfAborted();
    if (into.length === 0) return 0;

    const { start } = this.#outlook;
    const end = Math.min(start + into.length, this.#range.end, scheduler.extent.most);
    if (start >= end) return this.#leave();
    let count = scheduler.pages.readRun(into, start, end - start);
    if (count > 0) scheduler.counts.hits++;
    else count = await this.#wait(into, end, signal);
    if (count === 0) return this.#leave();
    if (!this.#closed) this.#moveTo(start + count, end);
    return count;
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.#unwatch();
    this.#leave();
    this.#scheduler.cancel(this, closedError("The channel"));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Waits for the first items. The rest of the read is left to the outlook, which stays within the cache's room. */
  async #wait(into: A, asked: number, signal?: AbortSignal): Promise<number> {
    const scheduler = this.#scheduler;
    const { pageSize } = scheduler.limits;
    const { start } = this.#outlook;
    const padded = {
      start: Math.max(this.#bounds.start, roundDown(start, pageSize)),
      end: Math.min(this.#bounds.end, roundUp(start + 1, pageSize)),
    };
    // Past its first read, the channel has had the start of the page already.
    if (start > this.#range.start) padded.start = start;
    this.#waiting = true;
    this.#moveTo(start, asked);
    try {
      const end = Math.min(asked, padded.end);
      return await scheduler.read({ into, start, end, enough: start + 1, padded, signal, owner: this });
    } catch (error) {
      this.#leave();
      throw error;
    } finally {
      this.#waiting = false;
    }
  }

  #moveTo(position: number, asked: number): void {
    const { outlooks, limits } = this.#scheduler;
    const outlook = this.#outlook;
    const turnsPage = roundDown(position, limits.pageSize) > outlook.start;
    if (turnsPage || !outlooks.has(outlook)) this.#scheduler.replan();
    if (position >= outlook.failedAt) outlook.failedAt = Infinity;
    outlook.start = position;
    outlook.asked = Math.max(outlook.asked, asked);
    outlook.ahead = aheadOfChannel(position - this.#range.start, this.#readAhead, limits.pageSize);
    outlooks.add(outlook);
  }

  /** Withdraws the channel's interest, until its next read. */
  #leave(): null {
    if (this.#scheduler.outlooks.delete(this.#outlook)) this.#scheduler.replan();
    return null;
  }
}
