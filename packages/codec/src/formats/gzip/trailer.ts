// A gzip member ends with the CRC and the length of what it decodes to (RFC 1952, section 2.3).
import { uint32 } from "../little-endian";

export const TRAILER_BYTES = 8;

/** What the trailer at `at` disagrees with, if anything. */
export function trailerMismatch(
  bytes: Uint8Array,
  at: number,
  crc: number,
  length: number,
): "CRC" | "length" | undefined {
  if (uint32(bytes, at) !== crc) return "CRC";
  return uint32(bytes, at + 4) === length % 2 ** 32 ? undefined : "length";
}
