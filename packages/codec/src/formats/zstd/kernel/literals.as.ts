// The literals section of a block (RFC 8878, section 3.1.1.3.1).
import { decodeFourStreams, decodeOneStream } from "./huffman-streams.as";
import { readHuffmanTable } from "./huffman-table.as";
import { INPUT, LARGEST_BLOCK, LITERALS } from "./layout.as";
import { Status } from "./status.as";

enum Kind {
  Raw = 0,
  Run = 1,
  Compressed = 2,
  Treeless = 3,
}

export let literalsStart: usize = 0;
export let literalsEnd: usize = 0;
/** The address in the input just after the section. */
export let sectionEnd: usize = 0;
let hasTable = false;

export function forgetHuffmanTable(): void {
  hasTable = false;
}

/** Takes the Huffman table that is described at `at` into use. Gives the address after the description, or 0. */
export function useHuffmanTable(at: usize, end: usize): usize {
  const after = readHuffmanTable(at, end);
  hasTable = after !== 0;
  return after;
}

function readUncoded(kind: Kind, sizeFormat: u32, end: usize): Status {
  const header = load<u32>(INPUT);
  const headerBytes: u32 = sizeFormat & 1 ? 2 + (sizeFormat >> 1) : 1;
  const count = (header & ((1 << (headerBytes * 8)) - 1)) >> (headerBytes === 1 ? 3 : 4);
  const start = INPUT + headerBytes;
  sectionEnd = start + (kind === Kind.Raw ? count : 1);
  if (count > LARGEST_BLOCK || sectionEnd > end) return Status.BadLiterals;
  if (kind === Kind.Run) memory.fill(LITERALS, load<u8>(start), count);
  literalsStart = kind === Kind.Raw ? start : LITERALS;
  literalsEnd = literalsStart + count;
  return Status.Ok;
}

function readCoded(kind: Kind, sizeFormat: u32, end: usize): Status {
  const sizeBits = 6 + 4 * max<u32>(sizeFormat, 1);
  const mask: usize = (1 << sizeBits) - 1;
  const sizes = load<u64>(INPUT) >> 4;
  const count = <usize>sizes & mask;
  let start = INPUT + ((4 + 2 * sizeBits) >> 3);
  sectionEnd = start + (<usize>(sizes >> sizeBits) & mask);
  if (count > LARGEST_BLOCK || sectionEnd > end) return Status.BadLiterals;
  if (kind === Kind.Compressed) {
    start = useHuffmanTable(start, sectionEnd);
    if (start === 0) return Status.BadHuffmanTable;
  }
  if (!hasTable) return Status.MissingTable;
  literalsStart = LITERALS;
  literalsEnd = LITERALS + count;
  const valid =
    sizeFormat === 0
      ? decodeOneStream(start, sectionEnd, count)
      : decodeFourStreams(start, sectionEnd, count);
  return valid ? Status.Ok : Status.BadLiterals;
}

/** Reads the section at the start of the block that ends at `end`. */
export function readLiterals(end: usize): Status {
  const first = <u32>load<u8>(INPUT);
  const kind = <Kind>(first & 3);
  const sizeFormat = (first >> 2) & 3;
  return kind < Kind.Compressed ? readUncoded(kind, sizeFormat, end) : readCoded(kind, sizeFormat, end);
}
