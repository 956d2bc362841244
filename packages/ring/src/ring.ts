import { checkCount, resolveIndex } from "./arguments";
import { scan } from "./search";
import { allocateGrown, copyIn, copyOut, type RingOptions, resolveOptions, Wrapped } from "./storage";
import {
  draining,
  type FillOptions,
  filling,
  type RingInput,
  type RingOutput,
  runAsync,
  runSync,
  type SyncRingInput,
} from "./transfer";
import {
  allocateLike,
  builtInType,
  checkKind,
  kindOf,
  type RingItem,
  type TypedArray,
  type TypedArrayConstructor,
} from "./typed-array";
import { unwrap } from "./unwrap";

const NO_LOAN = -1;
const LOAN_MOVED = -2;
const ITEMS_SHOWN = 32;

/**
 * A first-in, first-out queue in a typed array. Indexes count from the oldest item. A lent view is
 * good until the next call that writes, resizes or is `contiguous()`. A call that throws changes nothing.
 */
export class Ring<A extends TypedArray> implements Iterable<RingItem<A>> {
  #store: A;
  #start = 0;
  #length = 0;
  #capacity = 0;
  #maxCapacity: number;
  /** Where the view from `writable()` begins, until it is committed. */
  #loan = NO_LOAN;
  readonly #type: TypedArrayConstructor<A>;
  /** Undefined in a ring of fixed size. */
  readonly #grow: "double" | number | undefined;

  constructor(type: TypedArrayConstructor<A>, options: RingOptions = {}) {
    const { capacity, maxCapacity, grow } = resolveOptions(options);
    const wrapped = options instanceof Wrapped ? options : undefined;
    this.#store = (wrapped?.storage ?? new type(capacity)) as A;
    this.#start = wrapped?.start ?? 0;
    this.#length = wrapped?.length ?? 0;
    this.#type = builtInType(this.#store);
    this.#capacity = capacity;
    this.#maxCapacity = maxCapacity;
    this.#grow = maxCapacity > capacity ? grow : undefined;
  }

  /** A ring of fixed size in `storage`, not a copy. It holds the `length` items from `start`, which may wrap. */
  static wrap<A extends TypedArray>(storage: A, start = 0, length = 0): Ring<A> {
    return new Ring(builtInType(storage), new Wrapped(storage, start, length));
  }

  /** The number of items stored. */
  get length(): number {
    return this.#length;
  }

  /** The number of items that the present storage holds. */
  get capacity(): number {
    return this.#capacity;
  }

  /** The capacity that writes can grow the ring to. */
  get maxCapacity(): number {
    return this.#maxCapacity;
  }

  /** The number of items that fit without growing. */
  get free(): number {
    return this.#capacity - this.#length;
  }

  /** Whether there is nothing to read. */
  get isEmpty(): boolean {
    return this.#length === 0;
  }

  /** Whether no more items fit, even by growing. */
  get isFull(): boolean {
    return this.#length === this.#maxCapacity;
  }

  /** Where in the storage the oldest item is. */
  get start(): number {
    return this.#start;
  }

  /** Where in the storage the newest item ends. */
  get end(): number {
    return this.#place(this.#length);
  }

  /** Appends one item, converted as the typed array would. False if the ring is full. */
  push(item: RingItem<A>): boolean {
    if (typeof item !== "number" && typeof item !== "bigint")
      throw new TypeError(`Can't store ${typeof item}`);
    const length = this.#length;
    if (length === this.#capacity && !this.reserve(1)) return false;
    this.#store[this.#place(length)] = item;
    this.#length = length + 1;
    return true;
  }

  /** Removes and returns the oldest item, or `undefined` if there is none. */
  shift(): RingItem<A> | undefined {
    const length = this.#length;
    if (length === 0) return undefined;
    const start = this.#start;
    this.#start = start + 1 === this.#capacity ? 0 : start + 1;
    this.#length = length - 1;
    return this.#store[start];
  }

  /** The item at `index`, or `undefined` if there is none. -1 is the newest. */
  at(index: number): RingItem<A> | undefined {
    const at = resolveIndex(index, this.#length);
    return at >= 0 && at < this.#length ? this.#store[this.#place(at)] : undefined;
  }

  /** Appends as many of `items` as fit, and returns how many. */
  write(items: A): number {
    this.#check(items);
    const count = Math.min(items.length, this.#maxCapacity - this.#length);
    if (count === 0) return 0;
    if (count > this.#capacity - this.#length) this.reserve(count);
    if (this.#length === 0) this.#start = 0;
    copyIn(this.#store, this.#place(this.#length), items, count);
    this.#length += count;
    this.#voidLoan();
    return count;
  }

  /** Appends all of `items`, or returns false and appends none. */
  writeAll(items: A): boolean {
    this.#check(items);
    return items.length <= this.#maxCapacity - this.#length && this.write(items) === items.length;
  }

  /** Moves as many of the oldest items as fit to `into`, and returns how many. */
  read(into: A): number {
    this.#check(into);
    const count = Math.min(into.length, this.#length);
    copyOut(this.#store, this.#start, into, count);
    this.#start = this.#place(count);
    this.#length -= count;
    return count;
  }

  /** Fills `into` with the oldest items, or returns false and takes none. */
  readAll(into: A): boolean {
    this.#check(into);
    return into.length <= this.#length && this.read(into) === into.length;
  }

  /** Copies as many items as fit to `into`, beginning at index `from`, and returns how many. They stay stored. */
  peek(into: A, from = 0): number {
    this.#check(into);
    checkCount("from", from, this.#length);
    const count = Math.min(into.length, this.#length - from);
    copyOut(this.#store, this.#place(from), into, count);
    return count;
  }

  /** Lends the first run of stored items, which is empty only if the ring is. `skip` consumes them. */
  readable(): A {
    return this.#store.subarray(this.#start, this.#start + this.#length) as A;
  }

  /** Drops the oldest `count` items. */
  skip(count: number): void {
    checkCount("count", count, this.#length);
    this.#start = this.#place(count);
    this.#length -= count;
  }

  /** Lends the first run of free space, which is empty only if the ring is full. Reading leaves it good. */
  writable(): A {
    if (this.#length === this.#capacity) this.reserve(1);
    if (this.#length === 0) this.#start = 0;
    this.#loan = this.end;
    return this.#store.subarray(this.#loan, this.#loan + this.free) as A;
  }

  /** Stores the first `count` items of the run that `writable()` lent. */
  commit(count: number): void {
    checkCount("count", count, Math.min(this.free, this.#capacity - this.end));
    if (count > 0 && this.#loan !== NO_LOAN && this.#loan !== this.end) {
      throw new TypeError("The ring was written to or moved since writable(): call it again before commit()");
    }
    this.#loan = NO_LOAN;
    this.#length += count;
  }

  /** Lends everything stored as one run. Items that wrap are moved first, at a cost in proportion to `length`. */
  contiguous(): A {
    if (this.#start + this.#length > this.#capacity) {
      unwrap(this.#store, this.#start, this.#length);
      this.#start = 0;
      this.#voidLoan();
    }
    return this.readable();
  }

  /**
   * Reads from `input` straight into the ring, once or up to `target`, stopping at a read of 0 items.
   * Gives the number added, or `null` if the input ended before any.
   */
  fill(input: RingInput<A>, options: FillOptions & { signal?: AbortSignal } = {}): Promise<number | null> {
    return runAsync(this, "fill", filling(this, input, options));
  }

  /** `fill` for an input that never waits. */
  fillSync(input: SyncRingInput<A>, options: FillOptions = {}): number | null {
    return runSync(filling(this, input, options));
  }

  /** Hands `output` copies of the items until the ring is empty or it takes none. Gives the number it took. */
  drain(output: RingOutput<A>, options: { signal?: AbortSignal } = {}): Promise<number> {
    return runAsync(this, "drain", draining(this, output, options.signal));
  }

  /** `drain` for an output that never waits. */
  drainSync(output: RingOutput<A>): number {
    return runSync(draining(this, output));
  }

  /** The first index, at or after `from`, of an item or a sequence, or -1. Takes linear time. */
  indexOf(needle: RingItem<A> | A, from = 0): number {
    const first = Math.min(Math.max(resolveIndex(from, this.#length), 0), this.#length);
    const passed = scan(this.#store, this.#place(first), this.#length - first, 1, this.#sequence(needle));
    return passed < 0 ? -1 : first + passed;
  }

  /** The last index, at or before `from`, at which an item or a sequence begins, or -1. Takes linear time. */
  lastIndexOf(needle: RingItem<A> | A, from = Infinity): number {
    const items = this.#sequence(needle);
    const last = Math.min(resolveIndex(from, this.#length), this.#length - items.length);
    if (last < 0) return -1;
    const count = last + items.length;
    const passed = scan(this.#store, this.#place(count - 1), count, -1, items);
    return passed < 0 ? -1 : last - passed;
  }

  /** Grows, if need be, until `count` items are free. False if that would pass `maxCapacity`. */
  reserve(count: number): boolean {
    checkCount("count", count);
    const needed = this.#length + count;
    if (needed <= this.#capacity) return true;
    if (!this.#grow || needed > this.#maxCapacity) return false;
    this.#moveTo(allocateGrown(this.#store, needed, this.#maxCapacity, this.#grow));
    return true;
  }

  /** Moves the items to new storage of exactly `capacity`. A fixed ring stays fixed, at the new size. */
  resize(capacity: number): void {
    checkCount("capacity", capacity);
    if (capacity < this.#length)
      throw new RangeError(`${this.#length} items don't fit a capacity of ${capacity}`);
    this.#moveTo(allocateLike(this.#store, capacity));
    if (!this.#grow || capacity > this.#maxCapacity) this.#maxCapacity = capacity;
  }

  /** Drops every item and keeps the storage. */
  clear(): void {
    this.#start = this.#loan === NO_LOAN ? 0 : this.end;
    this.#length = 0;
  }

  /** Drops every item and the storage. A growing ring grows again; a fixed one needs `resize`. */
  release(): void {
    this.clear();
    this.resize(0);
  }

  /** Yields the items, oldest first, and leaves them stored. */
  *[Symbol.iterator](): IterableIterator<RingItem<A>> {
    for (let i = 0; i < this.#length; i++) yield this.#store[this.#place(i)];
  }

  /** A short form for people, such as `Ring<Int16Array>(2/8) [ 1, 2 ]`. `console.log` prints it too. */
  toString(): string {
    const shown = Array.from({ length: Math.min(this.#length, ITEMS_SHOWN) }, (_, i) => `${this.at(i)}`);
    if (this.#length > ITEMS_SHOWN) shown.push(`... ${this.#length - ITEMS_SHOWN} more`);
    const items = shown.length > 0 ? `[ ${shown.join(", ")} ]` : "[]";
    return `${this[Symbol.toStringTag]}(${this.#length}/${this.#capacity}) ${items}`;
  }

  /** The name in `toString`, such as `Ring<Int16Array>`. */
  get [Symbol.toStringTag](): string {
    return `Ring<${kindOf(this.#store)}>`;
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }

  #place(index: number): number {
    const place = this.#start + index;
    return place < this.#capacity ? place : place - this.#capacity;
  }

  #check(items: unknown): void {
    if (!(items instanceof this.#type)) checkKind(items, kindOf(this.#store));
  }

  #sequence(needle: RingItem<A> | A): ArrayLike<number | bigint> {
    if (typeof needle === "number" || typeof needle === "bigint") return [needle];
    this.#check(needle);
    return needle as A;
  }

  #moveTo(store: A): void {
    copyOut(this.#store, this.#start, store, this.#length);
    this.#store = store;
    this.#capacity = store.length;
    this.#start = 0;
    this.#voidLoan();
  }

  #voidLoan(): void {
    if (this.#loan !== NO_LOAN) this.#loan = LOAN_MOVED;
  }
}
