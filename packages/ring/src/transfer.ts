import { checkCount, checkOptions } from "./arguments";
import { codedError } from "./errors";
import { allocateLike, type TypedArray } from "./typed-array";

/** What `fillSync` reads. */
export interface SyncRingInput<A> {
  /** Gives the number of items put in `into`, or `null` at the end; or `bytesRead`, which is 0 at the end. */
  read(into: A): number | null | { bytesRead: number };
}

/** What `fill` reads, such as a channel, another ring or a Node `FileHandle`. */
export interface RingInput<A> {
  /** As `SyncRingInput.read`, or a promise of that. */
  read(
    into: A,
    options?: { signal?: AbortSignal },
  ): number | null | { bytesRead: number } | PromiseLike<number | null | { bytesRead: number }>;
}

/** What `drain` writes to, such as a sink, another ring or a Node `FileHandle`. */
export interface RingOutput<A> {
  /** A number of items, or `{ bytesWritten }`, tells how much was taken. Any other result means all. */
  write(items: A): unknown;
}

/** How far to fill a ring. */
export interface FillOptions {
  /** Reads until the ring holds this many items, and no further. By default there is one read. */
  target?: number;
}

/** What a transfer uses of a `Ring`, which describes these members. */
interface RingAccess<A> {
  readonly length: number;
  readonly maxCapacity: number;
  readonly isEmpty: boolean;
  writable(): A;
  commit(count: number): void;
  readable(): A;
  peek(into: A): number;
  skip(count: number): void;
}

/** Each transfer is a generator that yields what the other side returned, and is resumed with its value. */
type Transfer<T> = Generator<unknown, T, unknown>;

function wholeItems(name: string, bytes: number, offered: number, itemSize: number): number {
  checkCount(name, bytes, offered * itemSize);
  if (bytes % itemSize === 0) return bytes / itemSize;
  const message = `${name} is ${bytes}, which ends inside an item of ${itemSize} bytes: use a ByteRing`;
  throw codedError("ERR_TRUNCATED", message);
}

function countRead(result: unknown, offered: number, itemSize: number): number | null {
  if (result === null) return null;
  // A file handle tells of its end by reading nothing.
  if (typeof result === "object")
    return wholeItems("bytesRead", Reflect.get(result, "bytesRead"), offered, itemSize) || null;
  checkCount("The result of read()", result as number, offered);
  return result as number;
}

function countWritten(result: unknown, offered: number, itemSize: number): number {
  const bytes = (result as { bytesWritten?: unknown } | undefined)?.bytesWritten;
  if (typeof bytes === "number") return wholeItems("bytesWritten", bytes, offered, itemSize);
  if (typeof result !== "number") return offered;
  checkCount("The result of write()", result, offered);
  return result;
}

export function* filling<A extends TypedArray>(
  ring: RingAccess<A>,
  input: RingInput<A>,
  options: FillOptions & { signal?: AbortSignal },
): Transfer<number | null> {
  checkOptions(options, "{ target: 16 }");
  // Its `read` takes a size, and gives null until data has come, which would pass for the end.
  if ("pipe" in input) throw new TypeError("A Node stream has no read(into): write its chunks to the ring");
  const { target, signal } = options;
  if (target !== undefined) checkCount("target", target, ring.maxCapacity);
  let total = 0;
  while (ring.length < (target ?? ring.maxCapacity)) {
    signal?.throwIfAborted();
    const into = ring.writable().subarray(0, target && target - ring.length) as A;
    const offered = into.length;
    const count = countRead(
      yield signal ? input.read(into, { signal }) : input.read(into),
      offered,
      into.BYTES_PER_ELEMENT,
    );
    if (count === null) return total || null;
    ring.commit(count);
    total += count;
    if (count === 0 || target === undefined) break;
  }
  return total;
}

/** Bounds what is copied in vain when an output takes only a part. */
const DRAIN_ITEMS = 65536;

export function* draining<A extends TypedArray>(
  ring: RingAccess<A>,
  output: RingOutput<A>,
  signal?: AbortSignal,
): Transfer<number> {
  let total = 0;
  while (!ring.isEmpty) {
    signal?.throwIfAborted();
    // A copy, because streams keep what they are given, and may transfer it.
    const offered = Math.min(ring.length, DRAIN_ITEMS);
    const items = allocateLike(ring.readable(), offered);
    ring.peek(items);
    const count = countWritten(yield output.write(items), offered, items.BYTES_PER_ELEMENT);
    if (count === 0) break;
    ring.skip(count);
    total += count;
  }
  return total;
}

export function runSync<T>(transfer: Transfer<T>): T {
  let step = transfer.next();
  for (; !step.done; step = transfer.next(step.value)) {
    if (typeof (step.value as PromiseLike<unknown> | undefined)?.then === "function") {
      throw new TypeError("read() or write() returned a promise: use fill() or drain()");
    }
  }
  return step.value;
}

/** Two fills at once would read into the same space, and two drains would write the same items. */
const busy = { fill: new WeakSet<object>(), drain: new WeakSet<object>() };

export async function runAsync<T>(
  ring: object,
  method: keyof typeof busy,
  transfer: Transfer<T>,
): Promise<T> {
  if (busy[method].has(ring)) throw new TypeError(`An earlier ${method}() is still waiting: await it first`);
  busy[method].add(ring);
  try {
    let step = transfer.next();
    while (!step.done) step = transfer.next(await step.value);
    return step.value;
  } finally {
    busy[method].delete(ring);
  }
}
