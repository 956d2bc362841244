// What the headers inside a compressed block say (RFC 8878, section 3.1.1.3), without decoding it.
import { littleEndian } from "./magic";

// The types of a literals section.
const RAW_LITERALS = 0;
const RUN_LITERALS = 1;
const LITERALS_WITH_TABLE = 2;

/** Of a damaged block it is nonsense, which does no harm: decoding fails there, before any block that relies on it. */
export interface Outline {
  readonly literals: number;
  readonly sequences: number;
  /** Where the description of a new Huffman table starts, if there is one. */
  readonly huffmanAt: number | undefined;
  /** Where the byte of the sequence tables' modes is, if there are sequences. */
  readonly modesAt: number | undefined;
}

/** Section 3.1.1.3.1.1. `stored` is the number of bytes after the header. */
function literalsHeader(block: Uint8Array): { headerBytes: number; literals: number; stored: number } {
  const type = block[0] & 3;
  const sizeFormat = (block[0] >> 2) & 3;
  if (type === RAW_LITERALS || type === RUN_LITERALS) {
    const headerBytes = [1, 2, 1, 3][sizeFormat];
    const literals = littleEndian(block, 0, headerBytes) >> (headerBytes === 1 ? 3 : 4);
    return { headerBytes, literals, stored: type === RAW_LITERALS ? literals : 1 };
  }
  const headerBytes = [3, 3, 4, 5][sizeFormat];
  const range = 2 ** [10, 10, 14, 18][sizeFormat];
  const sizes = Math.floor(littleEndian(block, 0, headerBytes) / 16);
  return { headerBytes, literals: sizes % range || 0, stored: Math.floor(sizes / range) || 0 };
}

/** Section 3.1.1.3.2.1: the number of sequences, and where it ends. */
function sequenceCount(block: Uint8Array, at: number): { sequences: number; end: number } {
  const [first = 0, second = 0, third = 0] = block.subarray(at, at + 3);
  if (first < 128) return { sequences: first, end: at + 1 };
  if (first < 255) return { sequences: (first - 128) * 256 + second, end: at + 2 };
  return { sequences: 0x7f00 + second + third * 256, end: at + 3 };
}

export function outlineOf(block: Uint8Array): Outline {
  const { headerBytes, literals, stored } = literalsHeader(block);
  const { sequences, end } = sequenceCount(block, headerBytes + stored);
  return {
    literals,
    sequences,
    huffmanAt: (block[0] & 3) === LITERALS_WITH_TABLE ? headerBytes : undefined,
    modesAt: sequences > 0 ? end : undefined,
  };
}
