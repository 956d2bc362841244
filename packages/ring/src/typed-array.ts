/** Any of JavaScript's typed arrays. */
export type TypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;

/** The class of a typed array, such as `Float64Array`. */
export interface TypedArrayConstructor<A extends TypedArray> {
  /** Makes a zeroed array. */
  new (length: number): TypedArray;
  /** Tells TypeScript which kind of array that is. */
  readonly prototype: A;
}

/** What a typed array holds: `bigint` for the 64-bit integer arrays, `number` for the rest. */
export type RingItem<A extends TypedArray> = A[number];

/** The name of a typed array's built-in class, even for a subclass or an array from another realm. */
export function kindOf(value: unknown): string | undefined {
  const name = ArrayBuffer.isView(value) ? (value as TypedArray)[Symbol.toStringTag] : undefined;
  return name?.endsWith("Array") ? name : undefined;
}

/** Throws unless `value` is a typed array of the given kind. */
export function checkKind(value: unknown, kind: string | undefined): void {
  if (kindOf(value) === kind) return;
  throw new TypeError(`Expected a ${kind}, got ${kindOf(value) ?? typeof value}`);
}

/** The built-in class of `array`. */
export function builtInType<A extends TypedArray>(array: A): TypedArrayConstructor<A> {
  const kind = kindOf(array);
  if (!kind) throw new TypeError(`Expected a typed array, got ${typeof array}`);
  return Reflect.get(globalThis, kind);
}

/** A zeroed array of the same class as `model`, made without Node's deprecated `Buffer` constructor. */
export function allocateLike<A extends TypedArray>(model: A, length: number): A {
  return Reflect.construct(builtInType(model), [length], model.constructor) as A;
}

/** Below this many items, a loop is done before a view could be made. */
const SHORT_RUN = 16;

/** Copies `count` items between two arrays of one kind. */
export function copyRun(from: TypedArray, start: number, to: TypedArray, at: number, count: number): void {
  if (count === from.length) to.set(from as never, at);
  else if (count > SHORT_RUN) to.set(from.subarray(start, start + count) as never, at);
  else for (let i = 0; i < count; i++) to[at + i] = from[start + i];
}
