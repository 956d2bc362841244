// The header of a frame (LZ4 Frame Format, "Frame Descriptor").
import { XioError } from "@x/channel";
import { corrupt } from "../../engine/faults";
import { uint32 } from "../little-endian";
import { INDEPENDENT } from "./format";
import type { Hash } from "./kernel";

const FLAGS = 4;
const BLOCK_SIZE = 5;
const CONTENT_SIZE = 6;

const VERSION_BITS = 0xc0;
const VERSION_1 = 0x40;
const BLOCK_CHECKSUMS = 0x10;
const HAS_CONTENT_SIZE = 0x08;
const CONTENT_CHECKSUM = 0x04;
const RESERVED_FLAG = 0x02;
const HAS_DICTIONARY = 0x01;
const RESERVED_SIZE_BITS = 0x8f;
const SMALLEST_SIZE_CODE = 4;

/** With the magic number. */
export const SHORTEST_HEADER = 7;

export interface Descriptor {
  readonly isIndependent: boolean;
  readonly hasBlockChecksums: boolean;
  readonly hasContentChecksum: boolean;
  readonly contentSize?: number;
  readonly largestBlock: number;
}

/** The length of a header, from its first `SHORTEST_HEADER` bytes. */
export function headerLength(header: Uint8Array): number {
  return (
    SHORTEST_HEADER + (header[FLAGS] & HAS_CONTENT_SIZE ? 8 : 0) + (header[FLAGS] & HAS_DICTIONARY ? 4 : 0)
  );
}

/** `header` is the whole header of the frame at stored byte `position`. */
export function parseDescriptor(header: Uint8Array, position: number, hash: Hash): Descriptor {
  const flags = header[FLAGS];
  const sizeCode = header[BLOCK_SIZE] >> 4;
  if (((hash.update(header.subarray(FLAGS, -1)).take() >> 8) & 0xff) !== header.at(-1)) {
    throw corrupt("LZ4", position, "the frame header's checksum is wrong");
  }
  const isKnown =
    (flags & (VERSION_BITS | RESERVED_FLAG)) === VERSION_1 && !(header[BLOCK_SIZE] & RESERVED_SIZE_BITS);
  if (!isKnown || sizeCode < SMALLEST_SIZE_CODE) {
    throw corrupt("LZ4", position, "the frame header has an unknown version or flag");
  }
  if (flags & HAS_DICTIONARY) {
    const id = uint32(header, header.length - 5);
    const message = `the LZ4 frame at stored byte ${position} needs the dictionary ${id}, and xio takes none; unpack it with lz4 -d -D DICTIONARY`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  const size =
    flags & HAS_CONTENT_SIZE && uint32(header, CONTENT_SIZE) + uint32(header, CONTENT_SIZE + 4) * 2 ** 32;
  return {
    isIndependent: (flags & INDEPENDENT) !== 0,
    hasBlockChecksums: (flags & BLOCK_CHECKSUMS) !== 0,
    hasContentChecksum: (flags & CONTENT_CHECKSUM) !== 0,
    // liblz4 takes a size of 0 to mean that it is unknown.
    contentSize: size || undefined,
    largestBlock: 2 ** (8 + 2 * sizeCode),
  };
}
