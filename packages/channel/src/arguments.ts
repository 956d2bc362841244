import type { Source, WaitOptions } from "./contracts";

/** Throws `RangeError` unless `value` is a whole number from `least` to 2^53. */
export function checkCount(name: string, value: number, least = 0): void {
  if (!Number.isSafeInteger(value) || value < least) {
    throw new RangeError(`${name} must be a whole number of at least ${least}, not ${String(value)}`);
  }
}

/** Throws `RangeError` unless `[start, end)` is a range of whole numbers, which may be empty. */
export function checkRange(start: number, end: number): void {
  checkCount("start", start);
  checkCount("end", end, start);
}

/** True for a `Uint8Array` of any realm, a Buffer included. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === "Uint8Array";
}

/** Throws `TypeError` unless `value` is a `Uint8Array`. */
export function checkBytes(name: string, value: unknown): asserts value is Uint8Array {
  if (!isBytes(value)) throw new TypeError(`${name} must be a Uint8Array, not ${kindOf(value)}`);
}

/** Throws `TypeError` unless `value` is a channel. A Node stream has `read` too, and would seem to be empty. */
export function checkChannel(value: unknown): void {
  const { read, pipe } = Object(value);
  if (typeof read === "function" && !pipe) return;
  throw new TypeError(`Expected a channel, not ${kindOf(value)}; use channelFromStream() or openChannel()`);
}

/** An open file of `@x/records` or `@x/codec`. It has `readAt`, but over its decoded bytes. */
interface OpenFile {
  readonly format: string;
  source(options?: WaitOptions): Promise<Source>;
  close(): Promise<void>;
}

/** Whether `value` is an open file that only looks like a source: its `size` is not that of what `readAt` gives. */
export function isOpenFile(value: unknown): value is OpenFile {
  const { readAt, source, format, size } = Object(value);
  const isAlike = typeof readAt === "function" && typeof source === "function" && typeof format === "string";
  return isAlike && (format !== "plain" || size === undefined);
}

/** Throws `TypeError` for an open file, of which only a part would be read. */
export function refuseOpenFile(value: unknown): void {
  if (!isOpenFile(value)) return;
  throw new TypeError(
    "Expected a source, not an open file; await file.source() gives its decoded bytes as one",
  );
}

/** Throws `TypeError` unless `value` is a sink. A Node stream has `write` too, but would keep bytes that are only lent. */
export function checkSink(value: unknown): void {
  const { write, cork } = Object(value);
  if (typeof write === "function" && !cork) return;
  throw new TypeError(`Expected a sink, not ${kindOf(value)}; use sinkFromStream() or fileSink()`);
}

/** What a wrong argument is, without its content. */
export function kindOf(value: unknown): string {
  return value === null
    ? "null"
    : typeof value === "object"
      ? (value.constructor?.name ?? "object")
      : typeof value;
}
