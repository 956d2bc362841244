import { checkCount, checkOptions } from "./arguments";
import { allocateLike, copyRun, type TypedArray } from "./typed-array";

const DEFAULT_CAPACITY = 4096;

/** How large a ring is, and how it grows. */
export interface RingOptions {
  /** The number of items it holds at first: 4096, or `maxCapacity` if that is less. */
  capacity?: number;
  /** Writes grow it up to this many items, which may be `Infinity`. By default it does not grow. */
  maxCapacity?: number;
  /** Grows by doubling, the default, or in steps of this many items. */
  grow?: "double" | number;
}

/** Passed as options, it gives a new ring storage that exists already, and the items in it. */
export class Wrapped implements RingOptions {
  readonly capacity: number;
  readonly storage: TypedArray;
  readonly start: number;
  readonly length: number;

  constructor(storage: TypedArray, start: number, length: number) {
    checkCount("start", start, storage.length);
    checkCount("length", length, storage.length);
    this.capacity = storage.length;
    this.storage = storage;
    this.start = start === storage.length ? 0 : start;
    this.length = length;
  }
}

/** The options, checked and with their defaults. */
export function resolveOptions(options: RingOptions): Required<RingOptions> {
  checkOptions(options, "{ capacity: 1024 }");
  const { maxCapacity, grow = "double" } = options;
  if (maxCapacity !== undefined && maxCapacity !== Infinity) checkCount("maxCapacity", maxCapacity);
  const { capacity = Math.min(DEFAULT_CAPACITY, maxCapacity ?? Infinity) } = options;
  checkCount("capacity", capacity, maxCapacity);
  if (grow !== "double" && !(Number.isInteger(grow) && grow > 0)) {
    throw new RangeError(`grow must be "double" or a positive whole number, got ${grow}`);
  }
  return { capacity, maxCapacity: maxCapacity ?? capacity, grow };
}

/** New storage for at least `needed` items and at most `most`, in whole growth steps from `store`. */
export function allocateGrown<A extends TypedArray>(
  store: A,
  needed: number,
  most: number,
  grow: "double" | number,
): A {
  let size = store.length;
  if (grow === "double") while (size < needed) size = size * 2 || needed;
  else size += Math.ceil((needed - size) / grow) * grow;
  // The step may pass the engine's largest array, or the memory left, where `needed` does not.
  for (let spare = Math.min(size, most) - needed; ; spare = Math.floor(spare / 2)) {
    try {
      return allocateLike(store, needed + spare);
    } catch (error) {
      if (spare === 0) throw error;
    }
  }
}

/** Copies `count` items that begin at `start` of circular storage to the front of `into`. */
export function copyOut(store: TypedArray, start: number, into: TypedArray, count: number): void {
  const first = Math.min(count, store.length - start);
  copyRun(store, start, into, 0, first);
  if (first < count) copyRun(store, 0, into, first, count - first);
}

/** Copies the first `count` of `items` into circular storage, beginning at `start`. */
export function copyIn(store: TypedArray, start: number, items: TypedArray, count: number): void {
  const first = Math.min(count, store.length - start);
  copyRun(items, 0, store, start, first);
  if (first < count) copyRun(items, first, store, 0, count - first);
}
