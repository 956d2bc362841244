import { closedError } from "@x/channel/internal";
import { Extent } from "./extent";
import { type CacheItems, copyItems, type ItemsType } from "./items";
import type { PartLoader } from "./loading";
import type { Limits } from "./options";
import { Pages } from "./pages";
import { planLoads } from "./plan";
import { overlap, type Range, RangeSet } from "./range-set";
import { type Outlook, shareOut, wishOf } from "./read-ahead";
import { type Wait, Waits } from "./waits";

/** A reader's call for the items `[start, end)`. */
export interface Demand<A> extends Range, Omit<Wait, "reject"> {
  /** Gets the items as they arrive. So a read needs no page, and can't be starved of one. */
  readonly into?: A;
  /** The call returns once the items before this are there. */
  readonly enough: number;
  /** What to load for it: its range, and the rest of its pages. */
  readonly padded: Range;
}

interface Read<A> extends Wait {
  readonly demand: Demand<A>;
  /** The part of the padded range that has not arrived. */
  readonly missing: RangeSet;
  resolve(count: number): void;
}

/** A running load. Its range is what it has yet to deliver. */
interface Load extends Range {
  start: number;
  /** It goes on to here for readers that it has served, to complete their pages. */
  owed: number;
  readonly controller: AbortController;
}

/** Turns what readers want into loads, and hands out what arrives. */
export class Scheduler<A extends CacheItems> {
  readonly type: ItemsType<A>;
  readonly limits: Limits;
  readonly pages: Pages<A>;
  readonly extent: Extent;
  readonly counts = { hits: 0, misses: 0 };
  /** Readers add, change and delete these two, and then call `replan`. */
  readonly outlooks = new Set<Outlook>();
  /** Claimed ranges to load. A failure takes a claim out, so that it is not tried again without end. */
  readonly claims = new Set<Range>();

  readonly #load: PartLoader<A>;
  readonly #reads = new Waits<Read<A>>(() => this.replan());
  readonly #loads = new Set<Load>();
  #planDue = false;
  #closed = false;

  constructor(type: ItemsType<A>, load: PartLoader<A>, size: number | undefined, limits: Limits) {
    this.type = type;
    this.limits = limits;
    this.pages = new Pages(type, limits);
    this.extent = new Extent(size);
    this.#load = load;
  }

  get isOpen(): boolean {
    return !this.#closed;
  }

  checkOpen(): void {
    if (this.#closed) throw closedError("The cache");
  }

  /** The number of items that are there from the demand's start, once that is enough or the data ends. */
  read(demand: Demand<A>): number | Promise<number> {
    const { start, end, into, padded, signal, owner } = demand;
    const { held } = this.pages;
    if (into && held.nextOut(start) >= end) {
      this.counts.hits++;
      return this.pages.readRun(into, start, Math.min(end, this.extent.most) - start);
    }
    const missing = new RangeSet(held.gaps(padded.start, Math.min(padded.end, this.extent.most)));
    if (into) {
      for (const part of held.within(start, end)) {
        this.pages.read(part.start, part.end, into, part.start - start);
      }
    }
    const count = this.#countFor(demand, missing);
    if (into) this.counts[count === undefined ? "misses" : "hits"]++;
    if (count !== undefined) return count;
    this.replan();
    return new Promise((resolve, reject) => {
      this.#reads.add({ demand, missing, signal, owner, resolve, reject });
    });
  }

  /** Puts items in place of whatever is held or will be loaded. */
  write(items: A, position: number): void {
    const range = { start: position, end: position + items.length };
    this.pages.write(items, position, range);
    this.#serve(items, range);
    this.replan();
  }

  /** Rejects the waiting reads of `owner`. */
  cancel(owner: object, reason: unknown): void {
    this.#reads.rejectWhere((read) => read.owner === owner, reason);
  }

  /** Plans once the running code has finished, so that calls made together share their loads. */
  replan(): void {
    if (this.#planDue) return;
    this.#planDue = true;
    void Promise.resolve().then(() => {
      this.#planDue = false;
      if (!this.#closed) this.#plan();
    });
  }

  close(): void {
    this.#closed = true;
    this.#reads.rejectWhere(() => true, closedError("The cache"));
    for (const load of this.#loads) load.controller.abort();
    this.pages.clear();
  }

  #plan(): void {
    const coming: Load[] = [];
    for (const load of this.#loads) {
      if (load.start === load.end || load.controller.signal.aborted) continue;
      if (this.#isWanted(load)) coming.push(load);
      else load.controller.abort();
    }
    const { pages, limits } = this;
    const windows = shareOut(this.outlooks, pages.unpinned, limits);
    pages.spared = new RangeSet(windows);
    const slots = limits.concurrency - this.#loads.size;
    if (slots === 0) return;
    const ahead = [...this.claims, ...windows].map(({ start, end }) => ({
      start,
      end: Math.min(end, this.extent.most),
    }));
    const situation = { waiting: this.#awaited(), ahead, held: pages.held, coming, slots };
    for (const { start, end } of planLoads(situation, limits)) {
      if (!this.#closed) void this.#run({ start, end, owed: start, controller: new AbortController() });
    }
  }

  *#awaited(): Iterable<Range> {
    for (const { missing } of this.#reads) yield* missing.within(0, Infinity);
  }

  #isWanted(load: Load): boolean {
    if (load.start >= this.extent.most) return false;
    if (load.start < load.owed) return true;
    for (const { missing } of this.#reads) if (missing.overlaps(load.start, load.end)) return true;
    for (const claim of this.claims) if (overlap(claim, load)) return true;
    for (const outlook of this.outlooks)
      if (overlap(wishOf(outlook, this.limits.pageSize), load)) return true;
    return false;
  }

  async #run(load: Load): Promise<void> {
    const { signal } = load.controller;
    this.#loads.add(load);
    try {
      for await (const { items } of this.#load(load.start, load.end, signal)) {
        // A stream that was stopped may end early, which says nothing of where the data ends.
        if (signal.aborted) return;
        if (items.length > 0) this.#receive(load, items);
      }
      if (!signal.aborted && load.start < load.end) this.#endAt(load.start);
    } catch (error) {
      if (!signal.aborted) this.#fail(load, error);
    } finally {
      this.#loads.delete(load);
      this.replan();
    }
  }

  #receive(load: Load, items: A): void {
    const range = { start: load.start, end: load.start + items.length };
    this.extent.reaches(range.end);
    load.start = range.end;
    // Only the gaps: what is held may have been written, and outranks the backend.
    for (const gap of this.pages.held.gaps(range.start, range.end)) this.pages.write(items, range.start, gap);
    this.#serve(items, range, load);
  }

  #serve(items: A, range: Range, load?: Load): void {
    for (const read of this.#reads) {
      const { demand, missing } = read;
      if (!overlap(demand.padded, range)) continue;
      if (demand.into) {
        const parts = missing.within(Math.max(range.start, demand.start), Math.min(range.end, demand.end));
        for (const { start, end } of parts) {
          copyItems(items, start - range.start, end - range.start, demand.into, start - demand.start);
        }
      }
      missing.remove(range.start, range.end);
      if (this.#settle(read) && load) load.owed = Math.max(load.owed, demand.padded.end);
    }
    // A load that ran on only to complete a page has now done so.
    if (load && range.start < load.owed && load.owed <= range.end) this.replan();
  }

  #endAt(position: number): void {
    this.extent.stopsBy(position);
    for (const read of this.#reads) {
      read.missing.remove(position, Infinity);
      this.#settle(read);
    }
  }

  #fail(lost: Range, error: unknown): void {
    for (const claim of this.claims) if (overlap(claim, lost)) this.claims.delete(claim);
    for (const outlook of this.outlooks) {
      if (overlap(wishOf(outlook, this.limits.pageSize), lost)) {
        outlook.failedAt = Math.min(outlook.failedAt, lost.start);
      }
    }
    const needs = ({ demand, missing }: Read<A>): boolean =>
      missing.overlaps(Math.max(lost.start, demand.start), Math.min(lost.end, demand.enough));
    this.#reads.rejectWhere(needs, error);
    for (const { missing, demand } of this.#reads) {
      // The others do without the rest of their pages.
      missing.remove(lost.start, Math.min(lost.end, demand.start));
      missing.remove(Math.max(lost.start, demand.end), lost.end);
    }
  }

  #settle(read: Read<A>): boolean {
    const count = this.#countFor(read.demand, read.missing);
    if (count === undefined) return false;
    this.#reads.delete(read);
    read.resolve(count);
    return true;
  }

  #countFor({ start, end, enough }: Demand<A>, missing: RangeSet): number | undefined {
    const hole = missing.nextIn(start);
    return hole < enough ? undefined : Math.max(0, Math.min(hole, end, this.extent.most) - start);
  }
}
