// The state of a gzip checkpoint, as it is stored in an index:
// the bit (1 byte), the member's CRC and its length so far (4 bytes each, little-endian), the window.
import { corrupt } from "../../engine/faults";
import { Input } from "../../engine/input";
import type { Piece } from "../../engine/steps";
import { type Inflation, type Resumption, WINDOW } from "../../inflate/inflation";
import { uint32 } from "../little-endian";
import { inflateMember } from "./member";

const WINDOW_OFFSET = 9;

export interface GzipState extends Resumption {
  /** Modulo 2^32, as in the trailer. */
  readonly length: number;
}

export function packState({ bit, crc, length, window }: GzipState): Uint8Array {
  const bytes = new Uint8Array(WINDOW_OFFSET + window.length);
  const view = new DataView(bytes.buffer);
  view.setUint8(0, bit);
  view.setUint32(1, crc, true);
  view.setUint32(5, length % 2 ** 32, true);
  bytes.set(window, WINDOW_OFFSET);
  return bytes;
}

/** Reads what `packState` gave. */
export function parseState(bytes: Uint8Array): GzipState {
  return {
    bit: bytes[0] & 7,
    crc: uint32(bytes, 1),
    length: uint32(bytes, 5),
    window: bytes.subarray(WINDOW_OFFSET),
  };
}

/** The same from the gzip member in which an index holds it. */
export function unpackState(member: Uint8Array, inflation: Inflation): GzipState {
  const bytes = new Uint8Array(WINDOW_OFFSET + WINDOW);
  let length = 0;
  for (const step of inflateMember(Input.of(member), inflation, 0)) {
    const piece = (step as Piece).bytes; // With all its input at hand it asks for nothing.
    if (length + piece.length > bytes.length) throw corrupt("gzip", 0, "a checkpoint's state is too long");
    bytes.set(piece, length);
    length += piece.length;
  }
  return parseState(bytes.subarray(0, length));
}
