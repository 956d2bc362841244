// Huffman tables for deflate (RFC 1951, section 3.2.2), looked up by the next input bits.
//
// An entry holds, from bit 0: the bits to consume, extra bits included (6 bits, so that the entry
// itself can be a shift count); from bit 8 the length of the code alone; flags; from bit 16 its value.

export const LITERAL: u32 = 1 << 15;
/** Set for all but a literal, a length and a distance. */
export const RARE: u32 = 1 << 14;
/** Set for a length whose extra bits have yet to be added. Most have an entry for each value of those instead. */
export const HAS_EXTRA: u32 = 1 << 13;
/** The value is the index of a second table, and the code length field is that table's width. */
export const SUBTABLE: u32 = 1 << 6;
export const END_OF_BLOCK: u32 = 1 << 7;
const INVALID: u32 = RARE | 1;

export const LENGTH_BITS = 11;
export const DISTANCE_BITS = 8;
export const PRECODE_BITS = 7;
const LONGEST_CODE = 15;

// A complete code needs at least two symbols for each second table, which has at most 2^(15 - bits) entries.
export const LENGTH_TABLE = memory.data(((1 << LENGTH_BITS) + 144 * 16) * 4, 16);
export const DISTANCE_TABLE = memory.data(((1 << DISTANCE_BITS) + 16 * 128) * 4, 16);
export const PRECODE_TABLE = memory.data((1 << PRECODE_BITS) * 4, 16);

const COUNTS = memory.data(16 * 4, 4);
const OFFSETS = memory.data(16 * 4, 4);
const SORTED = memory.data(288 * 2, 4);
/** The codes of the lengths that have extra bits. */
const CODES_WITH_EXTRA = memory.data(20 * 2, 2);

/** A symbol's entry before the length of its code is added. Section 3.2.5 has the values. */
function meaning(table: usize, symbol: u32): u32 {
  if (table === PRECODE_TABLE) return symbol << 16;
  if (table === DISTANCE_TABLE) {
    if (symbol >= 30) return RARE;
    if (symbol < 4) return (symbol + 1) << 16;
    const extra = (symbol >> 1) - 1;
    return ((((2 + (symbol & 1)) << extra) + 1) << 16) | extra;
  }
  if (symbol < 256) return (symbol << 16) | LITERAL;
  if (symbol === 256) return RARE | END_OF_BLOCK;
  if (symbol >= 286) return RARE;
  if (symbol === 285) return 258 << 16;
  const rank = symbol - 257;
  if (rank < 8) return (rank + 3) << 16;
  const extra = (rank >> 2) - 1;
  return ((((4 + (rank & 3)) << extra) + 3) << 16) | HAS_EXTRA | extra;
}

function countOf(length: i32): i32 {
  return load<i32>(length << 2, COUNTS);
}

/** Sorts the used symbols by code length. Returns the share of the code space left, in 2^-15. */
function sortSymbols(lengths: usize, symbols: i32): i32 {
  memory.fill(COUNTS, 0, 64);
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = <i32>load<u8>(lengths + symbol);
    store<i32>(length << 2, countOf(length) + 1, COUNTS);
  }
  let unused = 1 << LONGEST_CODE;
  for (let length = 1, offset = 0; length <= LONGEST_CODE; length++) {
    store<i32>(length << 2, offset, OFFSETS);
    offset += countOf(length);
    unused -= countOf(length) << (LONGEST_CODE - length);
  }
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = <i32>load<u8>(lengths + symbol);
    if (length === 0) continue;
    const offset = load<i32>(length << 2, OFFSETS);
    store<u16>(offset << 1, symbol, SORTED);
    store<i32>(length << 2, offset + 1, OFFSETS);
  }
  return unused;
}

/** The code after `code`, both with their bits in input order. */
function nextCode(code: u32, length: i32): u32 {
  const bit: u32 = 0x80000000 >>> clz(code ^ ((1 << length) - 1));
  return (code & (bit - 1)) | bit;
}

/** The width of the second table whose first code has `length` bits, with `left` such codes to come. */
function subtableWidth(rootBits: i32, length: i32, left: i32): i32 {
  let width = length - rootBits;
  for (let used = left; used < 1 << width; used = (used << 1) + countOf(rootBits + width)) width++;
  return width;
}

/** If the first table also reaches over a length's extra bits, each of its entries gets the whole length. */
function addExtraBits(code: u32): void {
  const entry = load<u32>(code << 2, LENGTH_TABLE);
  const allBits = entry & 63;
  const codeBits = (entry >> 8) & 15;
  if (allBits > <u32>LENGTH_BITS) return;
  const least = (entry & 0xffff0000) | (allBits * 0x101);
  for (let i = code; i < 1 << LENGTH_BITS; i += 1 << codeBits)
    store<u32>(i << 2, least + (((i & ((1 << allBits) - 1)) >> codeBits) << 16), LENGTH_TABLE);
}

/** Repeats the first `half` bytes. `memory.copy` is a call out of the kernel, which costs more than a short copy. */
// @inline
function doubleTable(table: usize, half: usize): void {
  if (half < 16) for (let at = table; at < table + half; at += 4) store<u32>(at + half, load<u32>(at));
  else for (let at = table; at < table + half; at += 16) v128.store(at + half, v128.load(at));
}

/** Builds a table. As in zlib, a code must be complete, unless it is empty or a single one-bit code. */
export function buildTable(table: usize, rootBits: i32, lengths: usize, symbols: i32): bool {
  const unused = sortSymbols(lengths, symbols);
  const used = symbols - countOf(0);
  if (unused !== 0 && (table === PRECODE_TABLE || used > 1 || used !== countOf(1))) return false;

  store<u32>(table, INVALID);
  let code: u32 = 0;
  let next = SORTED;
  let withExtra = 0;
  for (let length = 1; length <= rootBits; length++) {
    doubleTable(table, (<usize>2) << length);
    for (let left = countOf(length); left > 0; left--, next += 2) {
      const entry = meaning(table, load<u16>(next)) + length * 0x101;
      store<u32>(table + (code << 2), entry);
      if (entry & HAS_EXTRA) store<u16>(withExtra++ << 1, code, CODES_WITH_EXTRA);
      code = nextCode(code, length);
    }
  }
  while (withExtra > 0) addExtraBits(load<u16>(--withExtra << 1, CODES_WITH_EXTRA));

  const rootMask: u32 = (1 << rootBits) - 1;
  let prefix = rootMask + 1;
  let start = rootMask + 1;
  let size: u32 = 0;
  for (let length = rootBits + 1; length <= LONGEST_CODE; length++) {
    const rest = length - rootBits;
    for (let left = countOf(length); left > 0; left--, next += 2) {
      if ((code & rootMask) !== prefix) {
        const width = subtableWidth(rootBits, length, left);
        prefix = code & rootMask;
        start += size;
        size = 1 << width;
        store<u32>(table + (prefix << 2), (start << 16) | RARE | SUBTABLE | (width << 8) | rootBits);
      }
      const entry = meaning(table, load<u16>(next)) + rest * 0x101;
      for (let i = code >> rootBits; i < size; i += 1 << rest) store<u32>(table + ((start + i) << 2), entry);
      code = nextCode(code, length);
    }
  }
  return true;
}
