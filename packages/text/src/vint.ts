import { checkBytes, checkPosition } from "./arguments";
import { dataError } from "./errors";

// Hadoop's WritableUtils: the first byte, taken as signed, is the value itself from -112 up. Below
// that it is one of these marks less the number of big-endian bytes that follow.
const POSITIVE = -112;
const NEGATIVE = -120;

/** The number of bytes that a safe integer takes as a variable-length integer. */
export function vIntSize(value: number): number {
  if (value >= POSITIVE && value <= 127) return 1;
  let size = 2;
  for (let limit = 256; (value < 0 ? -1 - value : value) >= limit; limit *= 256) size++;
  return size;
}

/** Writes a safe integer at `offset`, and returns where it ends. */
export function writeVInt(value: number, into: Uint8Array, offset: number): number {
  const following = vIntSize(value) - 1;
  into[offset] = following === 0 ? value : (value < 0 ? NEGATIVE : POSITIVE) - following;
  for (let i = following, rest = value < 0 ? -1 - value : value; i > 0; i--, rest = Math.floor(rest / 256)) {
    into[offset + i] = rest % 256;
  }
  return offset + following + 1;
}

/** A signed 64-bit integer in Hadoop's variable-length form, which is the same for its VInt and VLong. */
export function encodeVInt(value: number | bigint): Uint8Array {
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new TypeError(`Expected a number or a bigint, got ${typeof value}`);
  }
  const small = Number(value);
  if (Number.isSafeInteger(small)) {
    const bytes = new Uint8Array(vIntSize(small));
    writeVInt(small, bytes, 0);
    return bytes;
  }
  if (typeof value === "number" || BigInt.asIntN(64, value) !== value) {
    throw new RangeError(`Expected a safe integer, or a bigint from -2^63 to 2^63 - 1, got ${value}`);
  }
  let rest = value < 0n ? ~value : value;
  const following = rest >> 56n ? 8 : 7;
  const bytes = new Uint8Array(1 + following);
  bytes[0] = (value < 0n ? NEGATIVE : POSITIVE) - following;
  for (let i = following; i > 0; i--, rest >>= 8n) bytes[i] = Number(rest & 0xffn);
  return bytes;
}

/** The number of bytes of the integer that starts with `firstByte`. */
export function vIntSizeFrom(firstByte: number): number {
  const first = (firstByte << 24) >> 24;
  return 1 + (first >= POSITIVE ? 0 : (first < NEGATIVE ? NEGATIVE : POSITIVE) - first);
}

export const cutIntegerError = (position: number): Error =>
  dataError("ERR_TRUNCATED", position, `The data ends before the integer at byte ${position} does`);

/** Where the integer at `offset` ends. Throws if it is cut off. */
export function vIntEnd(bytes: Uint8Array, offset: number): number {
  checkBytes(bytes);
  checkPosition("offset", offset);
  const end = offset + vIntSizeFrom(bytes[offset]);
  if (end <= bytes.length) return end;
  throw cutIntegerError(offset);
}

/** The integer in `bytes[offset, end)`. Only a safe integer is exact, and no other value looks like one. */
export function vIntValue(bytes: Uint8Array, offset: number, end: number): number {
  const first = (bytes[offset] << 24) >> 24;
  if (first >= POSITIVE) return first;
  let value = 0;
  for (let at = offset + 1; at < end; at++) value = value * 256 + bytes[at];
  return first < NEGATIVE ? -1 - value : value;
}

/** The integer in `bytes[offset, end)`, which must be safe. An error says that it lies at `position`. */
export function vIntAsNumber(bytes: Uint8Array, offset: number, end: number, position: number): number {
  const value = vIntValue(bytes, offset, end);
  if (Number.isSafeInteger(value)) return value;
  const message = `The integer at byte ${position} is too large for a number: use decodeVLong or readVLong`;
  throw dataError("ERR_LIMIT", position, message);
}

/** The integer in `bytes[offset, end)`, exactly. An error says that it lies at `position`. */
export function vIntAsBigint(bytes: Uint8Array, offset: number, end: number, position: number): bigint {
  if (end - offset <= 7) return BigInt(vIntValue(bytes, offset, end));
  let value = 0n;
  for (let at = offset + 1; at < end; at++) value = (value << 8n) | BigInt(bytes[at]);
  if (value >> 63n)
    throw dataError("ERR_CORRUPT", position, `The integer at byte ${position} is over 64 bits long`);
  return bytes[offset] - 256 < NEGATIVE ? ~value : value;
}

/** The variable-length integer at `offset` as a number, and where it ends. Beyond 2^53 it throws `ERR_LIMIT`. */
export function decodeVInt(bytes: Uint8Array, offset = 0): { value: number; end: number } {
  const end = vIntEnd(bytes, offset);
  return { value: vIntAsNumber(bytes, offset, end, offset), end };
}

/** The variable-length integer at `offset` as a bigint, and where it ends. */
export function decodeVLong(bytes: Uint8Array, offset = 0): { value: bigint; end: number } {
  const end = vIntEnd(bytes, offset);
  return { value: vIntAsBigint(bytes, offset, end, offset), end };
}
