// What surrounds the deflate stream of a BGZF member that is written (SAM specification, section 4.1).
import { TRAILER_BYTES } from "../gzip/trailer";

/** As in htslib: a block of this size fits in a member even when it can only be stored. */
export const BLOCK_BYTES = 0xff00;
export const HEADER_BYTES = 18;

/** No time, an unknown system, and the `BC` field, whose value follows. */
const HEADER = [0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, 0x42, 0x43, 2, 0];

/** Writes the header and the trailer around the deflate stream that is in the middle of `member`. */
export function frame(member: Uint8Array, crc: number, decodedSize: number): Uint8Array {
  const view = new DataView(member.buffer, member.byteOffset, member.length);
  member.set(HEADER);
  view.setUint16(HEADER.length, member.length - 1, true);
  view.setUint32(member.length - TRAILER_BYTES, crc, true);
  view.setUint32(member.length - 4, decodedSize, true);
  return member;
}

/** The empty member that ends a complete file (section 4.1.2). */
export function endMarker(): Uint8Array {
  const member = new Uint8Array(HEADER_BYTES + 2 + TRAILER_BYTES);
  member[HEADER_BYTES] = 3;
  return frame(member, 0, 0);
}
