// Finite State Entropy tables (RFC 8878, section 4.1). A state is the address of its entry.
import { field, highestBit, maskOf } from "./bits.as";

export const ENTRY_BYTES: u32 = 16;
export const ENTRY_SHIFT: u32 = 4;

// The fields of an entry that come from its symbol.
/** u32: the symbol's value before its extra bits are added. */
export const BASE: usize = 0;
/** u16 */
export const EXTRA_MASK: usize = 4;
/** u8 */
export const EXTRA_BITS: usize = 6;
/** u8: for the owner of the table to use. */
export const TAG: usize = 7;

// The fields that come from its state.
/** u16: the lowest state that can follow. */
export const NEXT: usize = 8;
/** u16: shifted by `ENTRY_SHIFT`. */
export const STATE_MASK: usize = 10;
/** u8 */
export const STATE_BITS: usize = 12;
/** u8: extra bits and state bits together. */
const ALL_BITS: usize = 13;

/** The size of the first part of an entry. An alphabet is an array of those. */
export const SYMBOL_BYTES: u32 = 8;
const MOST_SYMBOLS = 64;
const LEAST_ACCURACY: u32 = 5;

/** An i16 for each symbol: its number of states, or -1 for "less than one". */
const COUNTS = memory.data(MOST_SYMBOLS * 2);
const RANKS = memory.data(MOST_SYMBOLS * 2);
const SPREAD = memory.data(512);

/** The accuracy log of the table that was last read. */
export let accuracy: u32 = 0;

export function defineSymbol(alphabet: usize, symbol: u32, base: u32, extraBits: u32, tag: u32): void {
  const at = alphabet + symbol * SYMBOL_BYTES;
  store<u32>(at, base, BASE);
  store<u16>(at, maskOf(extraBits), EXTRA_MASK);
  store<u8>(at, extraBits, EXTRA_BITS);
  store<u8>(at, tag, TAG);
}

function writeEntry(entry: usize, symbol: usize, next: usize, stateBits: u32): void {
  store<u64>(entry, load<u64>(symbol));
  store<u16>(entry, next, NEXT);
  store<u16>(entry, maskOf(stateBits) << ENTRY_SHIFT, STATE_MASK);
  store<u8>(entry, stateBits, STATE_BITS);
  store<u8>(entry, stateBits + load<u8>(symbol, EXTRA_BITS), ALL_BITS);
}

/** A table of one state, which reads no bits. */
export function buildConstantTable(table: usize, alphabet: usize, symbol: u32): void {
  writeEntry(table, alphabet + symbol * SYMBOL_BYTES, table, 0);
}

/** `counts` must add up to `1 << log`. */
export function buildTable(table: usize, alphabet: usize, counts: usize, symbols: u32, log: u32): void {
  const size: u32 = 1 << log;
  let common = size;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    const count = <i32>load<i16>(counts + symbol * 2);
    if (count < 0) store<u8>(SPREAD + --common, symbol);
    store<u16>(RANKS + symbol * 2, abs(count));
  }
  const step = (size >> 1) + (size >> 3) + 3;
  let position: u32 = 0;
  for (let symbol: u32 = 0; symbol < symbols; symbol++) {
    for (let count = <i32>load<i16>(counts + symbol * 2); count > 0; count--) {
      store<u8>(SPREAD + position, symbol);
      do position = (position + step) & (size - 1);
      while (position >= common);
    }
  }
  for (let state: u32 = 0; state < size; state++) {
    const symbol = <u32>load<u8>(SPREAD + state);
    const rank = <u32>load<u16>(RANKS + symbol * 2);
    store<u16>(RANKS + symbol * 2, rank + 1);
    const bits = log - highestBit(rank);
    const next = table + ((rank << bits) - size) * ENTRY_BYTES;
    writeEntry(table + state * ENTRY_BYTES, alphabet + symbol * SYMBOL_BYTES, next, bits);
  }
}

/** Builds the table that is described at `at` (section 4.1.1). Gives the address after it, or 0. */
export function readTable(
  at: usize,
  end: usize,
  table: usize,
  alphabet: usize,
  symbols: u32,
  mostLog: u32,
): usize {
  let bit = (<u32>at) << 3;
  const log = LEAST_ACCURACY + field(bit, 4);
  if (log > mostLog) return 0;
  bit += 4;
  let symbol: u32 = 0;
  for (let left: u32 = 1 << log; left > 0; ) {
    if (symbol >= symbols) return 0;
    // The values 0 to left + 1 can follow, and the lowest of them take one bit less.
    const bits = highestBit(left + 1);
    const short: u32 = (2 << bits) - 2 - left;
    let value = field(bit, bits);
    bit += bits;
    if (value >= short && field(bit++, 1) === 1) value += (1 << bits) - short;
    store<i16>(COUNTS + symbol++ * 2, value - 1);
    left -= value === 0 ? 1 : value - 1;
    for (let more = value === 1; more; bit += 2) {
      const zeros = field(bit, 2);
      if (symbol + zeros >= symbols) return 0;
      store<u64>(COUNTS + symbol * 2, 0);
      symbol += zeros;
      more = zeros === 3;
    }
  }
  const after = <usize>((bit + 7) >> 3);
  if (after > end) return 0;
  buildTable(table, alphabet, COUNTS, symbol, log);
  accuracy = log;
  return after;
}
