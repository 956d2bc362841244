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

/** The lengths that have extra bits. */
const SYMBOLS_WITH_EXTRA = 20;

/** By code length: how many symbols have it, and where the next of them goes in `SORTED`. */
const COUNTS = memory.data(16 * 4, 16);
const OFFSETS = memory.data(16 * 4, 16);
/** The symbols that have a code, in their own order. */
const USED = memory.data(288 * 2, 4);
/** The entries of those, by code length. */
const SORTED = memory.data(288 * 4, 4);
/** For each number of bits: the codes of the lengths that take so many together with their extra bits, and their count. */
const WAITING = memory.data(16 * SYMBOLS_WITH_EXTRA * 2, 2);
const WAITING_COUNTS = memory.data(16, 16);
/** What `meaning` gives, for the three tables. */
const LENGTH_MEANINGS = memory.data(288 * 4, 4);
const DISTANCE_MEANINGS = memory.data(32 * 4, 4);
const PRECODE_MEANINGS = memory.data(19 * 4, 4);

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

export function prepareMeanings(): void {
  for (let symbol: u32 = 0; symbol < 288; symbol++) {
    store<u32>(symbol << 2, meaning(LENGTH_TABLE, symbol), LENGTH_MEANINGS);
    if (symbol < 32) store<u32>(symbol << 2, meaning(DISTANCE_TABLE, symbol), DISTANCE_MEANINGS);
    if (symbol < 19) store<u32>(symbol << 2, meaning(PRECODE_TABLE, symbol), PRECODE_MEANINGS);
  }
}

function countOf(length: i32): i32 {
  return load<i32>(length << 2, COUNTS);
}

/** A bit for each of 16 bytes that is 0. */
// @inline
function zeros(at: usize): u64 {
  return <u64>i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(0)));
}

/** Fills `USED` and `COUNTS`, and gives the number of used symbols. In a short block most have no code, so they are not visited. */
function listUsed(lengths: usize, symbols: i32): i32 {
  for (let at = 0; at < 64; at += 16) v128.store(at, i32x4.splat(0), COUNTS);
  let used = 0;
  for (let first = 0; first < symbols; first += 64) {
    const at = lengths + first;
    let coded = ~(zeros(at) | (zeros(at + 16) << 16) | (zeros(at + 32) << 32) | (zeros(at + 48) << 48));
    if (symbols - first < 64) coded &= (u64(1) << (symbols - first)) - 1;
    for (; coded !== 0; coded &= coded - 1) {
      const symbol = first + <i32>ctz(coded);
      const length = <i32>load<u8>(lengths + symbol);
      store<i32>(length << 2, countOf(length) + 1, COUNTS);
      store<u16>(used++ << 1, symbol, USED);
    }
  }
  return used;
}

/** Fills `SORTED`. Returns the share of the code space left, in 2^-15. */
function sortEntries(lengths: usize, used: i32, meanings: usize): i32 {
  let unused = 1 << LONGEST_CODE;
  for (let length = 1, offset = 0; length <= LONGEST_CODE; length++) {
    store<i32>(length << 2, offset, OFFSETS);
    offset += countOf(length) << 2;
    unused -= countOf(length) << (LONGEST_CODE - length);
  }
  for (let i = 0; i < used; i++) {
    const symbol = <u32>load<u16>(i << 1, USED);
    const length = <i32>load<u8>(lengths + symbol);
    const offset = load<i32>(length << 2, OFFSETS);
    store<u32>(offset, load<u32>(meanings + (symbol << 2)), SORTED);
    store<i32>(length << 2, offset + 4, OFFSETS);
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

/** Notes a length's code, for when the first table has grown to reach over its extra bits too, if it does. */
// @inline
function putWaiting(code: u32, allBits: u32): void {
  const count = <u32>load<u8>(allBits, WAITING_COUNTS);
  store<u16>((allBits * SYMBOLS_WITH_EXTRA + count) << 1, code, WAITING);
  store<u8>(allBits, count + 1, WAITING_COUNTS);
}

/** Gives the lengths that take `allBits` an entry for each value of their extra bits. The table is that wide now. */
// @inline
function addExtraBits(allBits: u32): void {
  for (let i: u32 = load<u8>(allBits, WAITING_COUNTS); i > 0; i--) {
    const code = <u32>load<u16>((allBits * SYMBOLS_WITH_EXTRA + i - 1) << 1, WAITING);
    const entry = load<u32>(code << 2, LENGTH_TABLE);
    const step: u32 = 1 << ((entry >> 8) & 15);
    let whole = (entry & 0xffff0000) | (allBits * 0x101);
    for (let at = code; at < (<u32>1) << allBits; at += step, whole += 0x10000)
      store<u32>(at << 2, whole, LENGTH_TABLE);
  }
}

/** Repeats the first `half` bytes. `memory.copy` is a call out of the kernel, which costs more than a short copy. */
// @inline
function doubleTable(table: usize, half: usize): void {
  if (half < 16) for (let at = table; at < table + half; at += 4) store<u32>(at + half, load<u32>(at));
  else if (half < 64) for (let at = table; at < table + half; at += 16) v128.store(at + half, v128.load(at));
  else {
    for (let at = table; at < table + half; at += 64) {
      v128.store(at + half, v128.load(at));
      v128.store(at + half, v128.load(at, 16), 16);
      v128.store(at + half, v128.load(at, 32), 32);
      v128.store(at + half, v128.load(at, 48), 48);
    }
  }
}

/** Builds a table. As in zlib, a code must be complete, unless it is empty or a single one-bit code. */
export function buildTable(table: usize, rootBits: i32, lengths: usize, symbols: i32): bool {
  const used = listUsed(lengths, symbols);
  const others = table === DISTANCE_TABLE ? DISTANCE_MEANINGS : PRECODE_MEANINGS;
  const unused = sortEntries(lengths, used, table === LENGTH_TABLE ? LENGTH_MEANINGS : others);
  if (unused !== 0 && (table === PRECODE_TABLE || used > 1 || used !== countOf(1))) return false;

  store<u32>(table, INVALID);
  let code: u32 = 0;
  let next = SORTED;
  v128.store(WAITING_COUNTS, i32x4.splat(0));
  for (let length = 1; length <= rootBits; length++) {
    doubleTable(table, (<usize>2) << length);
    for (let left = countOf(length); left > 0; left--, next += 4) {
      const entry = load<u32>(next) + length * 0x101;
      store<u32>(table + (code << 2), entry);
      if (entry & HAS_EXTRA) putWaiting(code, min(entry & 63, LONGEST_CODE));
      code = nextCode(code, length);
    }
    addExtraBits(length);
  }

  const rootMask: u32 = (1 << rootBits) - 1;
  let prefix = rootMask + 1;
  let start = rootMask + 1;
  let size: u32 = 0;
  for (let length = rootBits + 1; length <= LONGEST_CODE; length++) {
    const rest = length - rootBits;
    for (let left = countOf(length); left > 0; left--, next += 4) {
      if ((code & rootMask) !== prefix) {
        const width = subtableWidth(rootBits, length, left);
        prefix = code & rootMask;
        start += size;
        size = 1 << width;
        store<u32>(table + (prefix << 2), (start << 16) | RARE | SUBTABLE | (width << 8) | rootBits);
      }
      const entry = load<u32>(next) + rest * 0x101;
      for (let i = code >> rootBits; i < size; i += 1 << rest) store<u32>(table + ((start + i) << 2), entry);
      code = nextCode(code, length);
    }
  }
  return true;
}
