import type { WaitOptions } from "@x/channel";
import { checkCount, checkRange, closedError, watchForLeak } from "@x/channel/internal";
import { type CacheItems, checkItems } from "./items";
import type { Locks } from "./locks";
import type { Range } from "./range-set";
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

const NOTHING: Range = { start: 0, end: 0 };

export class Accessor<A extends CacheItems> implements SliceAccessor<A> {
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
