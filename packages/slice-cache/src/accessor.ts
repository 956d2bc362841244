import type { WaitOptions } from "@x/channel";
import { checkCount, checkRange, closedError, watchForLeak } from "@x/channel/internal";
import { type CacheItems, checkItems } from "./items";
import type { Locks } from "./locks";
import { type Range, roundDown } from "./range-set";
import type { Scheduler } from "./scheduler";

/**
 * Holds part of a cache in memory, for random access and for writing. Positions are those of the whole
 * sequence. Access outside the claim throws `RangeError`.
 */
export interface SliceAccessor<A> {
  /** The claimed range, which is empty at first. */
  readonly claimed: { readonly start: number; readonly end: number };
  /** Whether `lock` has resolved, and the lock has not been dropped since. */
  readonly isLocked: boolean;
  /**
   * Moves the claim to `[start, end)`, taking and releasing only the pages that differ. Claimed pages are
   * never evicted, and start to load unless `load` is false. Throws `TypeError` while locked, and `ERR_LIMIT`
   * if all claims and guards together would pass `maxItems`; the claim then stays as it was.
   */
  claim(start: number, end: number, options?: { load?: boolean }): void;
  /** Waits until the claim is loaded and no other accessor has locked any of it. Readers are not held up. */
  lock(options?: WaitOptions): Promise<void>;
  /** Drops the lock and keeps the claim. Throws `TypeError` if it is not locked. */
  unlock(): void;
  /** Replaces items for every reader, until their page is evicted. Neither backend nor store sees them. */
  write(items: A, position: number): void;
  /** Copies what is there now, up to the first item that isn't, and returns the count. */
  readNow(into: A, position: number): number;
  /** Fills `into` once its items are loaded, and returns the count, which is short only at the end. */
  read(into: A, position: number, options?: WaitOptions): Promise<number>;
  /** Keeps what is held or later loaded in `[start, end)` from eviction, without loading it. May throw `ERR_LIMIT`. */
  guard(start: number, end: number): void;
  /** Drops every guard, and keeps the claim. */
  releaseGuards(): void;
  /** Drops the lock, the claim and the guards, and rejects calls that wait. The accessor can claim again. */
  releaseAll(): void;
  /** Releases everything for good. An accessor that is collected without this warns. */
  close(): void;
  /** As `close`. */
  [Symbol.dispose](): void;
}

/** A page that a claim keeps in memory: the items `[start, end)`, of which the claim may cover only some. */
export interface ClaimedPage {
  /** A multiple of the page size. */
  readonly start: number;
  /** The start of the next page, or the end of the data where that is known to come first. */
  readonly end: number;
  /** Whether all the claimed items of this page are there, so that `readNow` gives them. */
  readonly isLoaded: boolean;
}

/** The accessor of a `SliceCache`, which also tells its pages. */
export interface PagedAccessor<A> extends SliceAccessor<A> {
  /** The pages of the claim at this moment, in order. Those that are only guarded are not among them. */
  readonly claimedPages: readonly ClaimedPage[];
}

const NOTHING: Range = { start: 0, end: 0 };

export class Accessor<A extends CacheItems> implements PagedAccessor<A> {
  readonly #scheduler: Scheduler<A>;
  readonly #locks: Locks;
  readonly #unwatch = watchForLeak(this, "An accessor of a SliceCache");
  #claim = NOTHING;
  /** The part of the claim in which there could be items when it was made. */
  #pinned = NOTHING;
  #loads = true;
  #guards: Range[] = [];
  /** Set from the call of `lock` on. It stands for the accessor among the locks. */
  #lock?: { granted: boolean };
  #closed = false;

  constructor(scheduler: Scheduler<A>, locks: Locks) {
    this.#scheduler = scheduler;
    this.#locks = locks;
  }

  get claimed(): Range {
    return { ...this.#claim };
  }

  get claimedPages(): ClaimedPage[] {
    const { pages, extent, limits, isOpen } = this.#scheduler;
    const claim = { start: this.#pinned.start, end: Math.min(this.#pinned.end, extent.most) };
    const claimed: ClaimedPage[] = [];
    if (!isOpen || claim.start >= claim.end) return claimed;
    for (let start = roundDown(claim.start, limits.pageSize); start < claim.end; start += limits.pageSize) {
      const end = Math.min(start + limits.pageSize, extent.most);
      const isLoaded = pages.held.nextOut(Math.max(start, claim.start)) >= Math.min(end, claim.end);
      claimed.push({ start, end, isLoaded });
    }
    return claimed;
  }

  get isLocked(): boolean {
    return this.#lock?.granted ?? false;
  }

  claim(start: number, end: number, { load = true }: { load?: boolean } = {}): void {
    this.#checkOpen();
    checkRange(start, end);
    if (this.#lock) throw new TypeError("The claim can't change while it is locked: call unlock() first");
    this.#moveClaim({ start, end }, load);
  }

  async lock({ signal }: WaitOptions = {}): Promise<void> {
    this.#checkOpen();
    if (this.#lock) throw new TypeError("The claim is already locked");
    signal?.throwIfAborted();
    const lock = { granted: false };
    const checkStillWanted = (): void => {
      this.#checkOpen();
      if (this.#lock !== lock) throw closedError("The claim");
    };
    this.#lock = lock;
    try {
      const range = this.#pinned;
      if (this.#loads)
        await this.#scheduler.read({ ...range, enough: range.end, padded: range, signal, owner: this });
      checkStillWanted();
      await this.#locks.take(lock, this.#claim, signal);
      checkStillWanted();
      lock.granted = true;
    } catch (error) {
      if (this.#lock === lock) this.#dropLock();
      throw error;
    }
  }

  unlock(): void {
    if (this.#closed) return;
    if (!this.isLocked) throw new TypeError("The claim is not locked");
    this.#dropLock();
  }

  write(items: A, position: number): void {
    const { end } = this.#checkAccess("items", items, position);
    const { most } = this.#scheduler.extent;
    if (end > most) throw new RangeError(`Can't write items ${position}-${end}: the data ends by ${most}`);
    this.#scheduler.write(items, position);
  }

  readNow(into: A, position: number): number {
    this.#checkAccess("into", into, position);
    const { pages, extent, counts } = this.#scheduler;
    const wanted = Math.min(into.length, extent.most - position);
    const count = pages.readRun(into, position, wanted);
    counts[count < wanted ? "misses" : "hits"]++;
    return count;
  }

  async read(into: A, position: number, { signal }: WaitOptions = {}): Promise<number> {
    const range = this.#checkAccess("into", into, position);
    signal?.throwIfAborted();
    return this.#scheduler.read({ ...range, into, enough: range.end, padded: range, signal, owner: this });
  }

  guard(start: number, end: number): void {
    this.#checkOpen();
    checkRange(start, end);
    this.#guards.push(this.#repin(NOTHING, { start, end }));
  }

  releaseGuards(): void {
    for (const guard of this.#guards.splice(0)) this.#repin(guard, NOTHING);
  }

  releaseAll(): void {
    this.#scheduler.cancel(this, closedError("The claim"));
    this.#dropLock();
    this.#moveClaim(NOTHING, false);
    this.releaseGuards();
  }

  close(): void {
    this.#closed = true;
    this.#unwatch();
    this.releaseAll();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #moveClaim(claim: Range, load: boolean): void {
    const pinned = this.#repin(this.#pinned, claim);
    this.#scheduler.claims.delete(this.#pinned);
    if (load) this.#scheduler.claims.add(pinned);
    [this.#claim, this.#pinned, this.#loads] = [claim, pinned, load];
  }

  #repin(previous: Range, { start, end }: Range): Range {
    const next = { start, end: Math.min(end, this.#scheduler.extent.most) };
    this.#scheduler.pages.repin(previous, next);
    this.#scheduler.replan();
    return next;
  }

  #dropLock(): void {
    if (this.#lock) this.#locks.release(this.#lock, closedError("The claim"));
    this.#lock = undefined;
  }

  #checkOpen(): void {
    if (this.#closed) throw closedError("The accessor");
    this.#scheduler.checkOpen();
  }

  #checkAccess(name: string, items: A, start: number): Range {
    this.#checkOpen();
    checkItems(name, items, this.#scheduler.type);
    checkCount("position", start);
    const end = start + items.length;
    const claim = this.#claim;
    if (start < claim.start || end > claim.end) {
      throw new RangeError(`Items ${start}-${end} are outside the claim, ${claim.start}-${claim.end}`);
    }
    return { start, end };
  }
}
