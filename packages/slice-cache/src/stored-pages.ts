import type { SourceIdentity } from "@x/channel";
import { type CacheItems, copyItems, fitsType, type ItemsType, partOf } from "./items";
import type { Part, PartLoader } from "./loading";
import { roundDown } from "./range-set";
import type { PageStore } from "./store/page-store";

interface Settings<A> {
  store: PageStore<A>;
  identity: SourceIdentity;
  type: ItemsType<A>;
  size: number | undefined;
  pageSize: number;
}

/** Puts a store in front of a loader. */
export class StoredPages<A extends CacheItems> {
  readonly #load: PartLoader<A>;
  readonly #settings: Settings<A>;
  readonly #writes = new Set<Promise<void>>();
  readonly #spareBuffers: A[] = [];

  constructor(load: PartLoader<A>, settings: Settings<A>) {
    this.#load = load;
    this.#settings = settings;
  }

  /** Takes the pages that the store has, and makes one load of each run of the others. */
  async *load(start: number, end: number, signal: AbortSignal): AsyncIterable<Part<A>> {
    const { pageSize } = this.#settings;
    let at = start;
    for (let page = roundDown(start, pageSize); page < end; page += pageSize) {
      const items = await this.#get(page);
      signal.throwIfAborted();
      if (!items) continue;
      if (at < page) at = yield* this.#loadAndKeep(at, page, signal);
      if (at < page) return;
      yield { items: partOf(items, at - page, end - page) };
      if (items.length < pageSize) return;
      at = page + pageSize;
    }
    if (at < end) yield* this.#loadAndKeep(at, end, signal);
  }

  /** Waits for the writes that have begun. */
  async flush(): Promise<void> {
    await Promise.all(this.#writes);
  }

  /** Returns the position that the load reached. */
  async *#loadAndKeep(start: number, end: number, signal: AbortSignal): AsyncGenerator<Part<A>, number> {
    const { type, pageSize, size } = this.#settings;
    signal.throwIfAborted();
    let buffer: A | undefined;
    let at = start;
    const writes: Promise<void>[] = [];
    const keep = (): void => {
      const page = roundDown(at - 1, pageSize);
      if (buffer) writes.push(this.#set(page, buffer, at - page));
      buffer = undefined;
    };
    // Where the size is unknown, a short page records the end of the data.
    const endsData = (): boolean => at < end && size === undefined && !signal.aborted;
    for await (const { items, isLast } of this.#load(start, end, signal)) {
      signal.throwIfAborted();
      for (let used = 0; used < items.length; ) {
        const page = roundDown(at, pageSize);
        const count = Math.min(items.length - used, page + pageSize - at);
        if (at === page) buffer = this.#spareBuffers.pop() ?? new type(pageSize);
        if (buffer) copyItems(items, used, used + count, buffer, at - page);
        used += count;
        at += count;
        if (at === page + pageSize || at === size) keep();
      }
      if (isLast && endsData()) keep();
      // The reader needn't wait for the disk, but the load does: that bounds what is waiting to be written.
      yield { items };
      await Promise.all(writes.splice(0));
    }
    if (endsData()) keep();
    await Promise.all(writes);
    return at;
  }

  async #get(page: number): Promise<A | undefined> {
    const { store, type, pageSize, size } = this.#settings;
    try {
      const items = await store.get(this.#keyOf(page));
      if (!fitsType(items, type) || items.length === 0) return undefined;
      const expected = Math.min(pageSize, size === undefined ? items.length : size - page);
      return items.length === expected ? items : undefined;
    } catch {
      return undefined;
    }
  }

  #set(page: number, buffer: A, length: number): Promise<void> {
    const set = async (): Promise<void> =>
      this.#settings.store.set(this.#keyOf(page), partOf(buffer, 0, length));
    const done = (): void => {
      this.#writes.delete(write);
      this.#spareBuffers.push(buffer);
    };
    const write = set().then(done, done);
    this.#writes.add(write);
    return write;
  }

  #keyOf(page: number): string {
    const { identity, type, size, pageSize } = this.#settings;
    return JSON.stringify([identity.key, identity.version, type.name, size ?? null, pageSize, page]);
  }
}
