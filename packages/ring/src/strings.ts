import { codedError } from "./errors";

const SCRATCH_BYTES = 16384;

let scratch: Uint8Array | undefined;
let encoder: TextEncoder | undefined;
let strict: TextDecoder | undefined;
let lenient: TextDecoder | undefined;

/** Lends `size` bytes until the next call. To allocate them would cost more than a short string does. */
export function borrow(size: number): Uint8Array {
  if (size > SCRATCH_BYTES) return new Uint8Array(size);
  scratch ??= new Uint8Array(SCRATCH_BYTES);
  return scratch.subarray(0, size);
}

/** Lends the UTF-8 bytes of a string until the next call. */
export function encode(value: string): Uint8Array {
  encoder ??= new TextEncoder();
  const most = value.length * 3;
  return most > SCRATCH_BYTES
    ? encoder.encode(value)
    : borrow(encoder.encodeInto(value, borrow(most)).written);
}

/**
 * The length of `bytes` without a last character that has begun validly and is not yet complete.
 * `next` is the byte after them, if it is known.
 */
export function wholeCharacters(bytes: Uint8Array, next: number | undefined): number {
  const { length } = bytes;
  if (next !== undefined && (next & 0xc0) !== 0x80) return length;
  let lead = length - 1;
  while (lead > 0 && lead > length - 3 && (bytes[lead] & 0xc0) === 0x80) lead--;
  const first = bytes[lead];
  if (!(first >= 0xc2 && first <= 0xf4)) return length;
  if (lead + (first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4) <= length) return length;
  // Unicode, table 3-7: four lead bytes narrow the range of the byte after them.
  const second = bytes[lead + 1] ?? next;
  const tooLow = second < (first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0);
  const tooHigh = second > (first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xff);
  return tooLow || tooHigh ? length : lead;
}

/** Decodes UTF-8, keeping a leading U+FEFF. */
export function decode(bytes: Uint8Array, invalid: "error" | "replace"): string {
  if (invalid === "replace") {
    lenient ??= new TextDecoder("utf-8", { ignoreBOM: true });
    return lenient.decode(bytes);
  }
  if (invalid !== "error") throw new RangeError(`invalid must be "error" or "replace", got ${invalid}`);
  strict ??= new TextDecoder("utf-8", { ignoreBOM: true, fatal: true });
  try {
    return strict.decode(bytes);
  } catch (error) {
    if ((error as Error).name !== "TypeError") throw error;
    const advice = 'Read them as bytes, or pass { invalid: "replace" }';
    throw codedError("ERR_INVALID_TEXT", `The next ${bytes.length} bytes are not valid UTF-8. ${advice}`);
  }
}
