import { kindOf } from "@x/channel/internal";

/** What a cache can hold: a typed array, or an array of any values. */
export interface CacheItems {
  readonly length: number;
  [index: number]: unknown;
}

/** `Array`, or the constructor of a typed array. */
export type ItemsType<A> = new (length: number) => A;

/** The methods of typed arrays that copying needs, whatever their element. */
interface Typed {
  readonly [Symbol.toStringTag]: string;
  set(items: Typed, at: number): void;
  subarray(start: number, end: number): Typed;
}

const isTyped = (items: unknown): items is Typed => ArrayBuffer.isView(items);

/** Copies `from[start, end)` to `into` at `at`. */
export function copyItems(from: CacheItems, start: number, end: number, into: CacheItems, at: number): void {
  if (isTyped(from) && isTyped(into)) into.set(from.subarray(start, end), at);
  else for (let i = start; i < end; i++) into[at + i - start] = from[i];
}

/** `items[start, end)`, as a view where the type has views. */
export function partOf<A extends CacheItems>(items: A, start: number, end: number): A {
  const part = isTyped(items) ? items.subarray(start, end) : Array.prototype.slice.call(items, start, end);
  return part as unknown as A;
}

/** Whether items can be copied between `value` and pages of `type`. One typed array never stands for another. */
export function fitsType<A>(value: unknown, type: ItemsType<A>): value is A {
  if (!isTyped(value)) return Array.isArray(value);
  // By tag, so that a Buffer, and an array from another realm, pass.
  return value[Symbol.toStringTag] === type.name || value instanceof type;
}

/** Throws `TypeError` unless `value` fits `type`. */
export function checkItems<A>(name: string, value: unknown, type: ItemsType<A>): asserts value is A {
  if (fitsType(value, type)) return;
  throw new TypeError(`${name} must be of the cache's type, ${type.name}, not ${kindOf(value)}`);
}
