// The code tables at the start of a deflate block (RFC 1951, sections 3.2.6 and 3.2.7).
import { bitsAt, place, Status } from "./state.as";
import {
  buildTable,
  DISTANCE_BITS,
  DISTANCE_TABLE,
  LENGTH_BITS,
  LENGTH_TABLE,
  PRECODE_BITS,
  PRECODE_TABLE,
} from "./tables.as";

/** With room for being written and read a vector or four at a time. */
const LENGTHS = memory.data(320 + 64, 16);
const PRECODE_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

let hasFixedTables = false;

export function useFixedTables(): void {
  if (hasFixedTables) return;
  memory.fill(LENGTHS, 8, 288);
  memory.fill(LENGTHS + 144, 9, 112);
  memory.fill(LENGTHS + 256, 7, 24);
  memory.fill(LENGTHS + 288, 5, 32);
  buildTable(LENGTH_TABLE, LENGTH_BITS, LENGTHS, 288);
  buildTable(DISTANCE_TABLE, DISTANCE_BITS, LENGTHS + 288, 32);
  hasFixedTables = true;
}

/** Reads the tables that start at `start`. The place moves only if they are whole. */
export function readDynamicTables(start: u32): Status {
  const endBit = place().endBit;
  const counts = <u32>bitsAt(start);
  const lengthSymbols: u32 = 257 + (counts & 31);
  const symbols: u32 = lengthSymbols + 1 + ((counts >> 5) & 31);
  const precodeSymbols: u32 = 4 + ((counts >> 10) & 15);
  let bit = start + 14;
  if (bit + 3 * precodeSymbols > endBit) return Status.NeedsInput;
  if (lengthSymbols > 286 || symbols - lengthSymbols > 30) return Status.BadCodeLengths;

  v128.store(LENGTHS, i32x4.splat(0));
  store<u32>(LENGTHS, 0, 16);
  for (let i: u32 = 0; i < precodeSymbols; i++, bit += 3) {
    store<u8>(load<u8>(i, PRECODE_ORDER), <u32>bitsAt(bit) & 7, LENGTHS);
  }
  if (!buildTable(PRECODE_TABLE, PRECODE_BITS, LENGTHS, 19)) return Status.BadCodeLengths;

  for (let i: u32 = 0; i < symbols; ) {
    const bits = <u32>bitsAt(bit);
    const entry = load<u32>((bits & ((1 << PRECODE_BITS) - 1)) << 2, PRECODE_TABLE);
    const symbol = entry >> 16;
    const extra: u32 = symbol < 16 ? 0 : symbol === 18 ? 7 : symbol - 14;
    bit += (entry & 63) + extra;
    if (bit > endBit) return Status.NeedsInput;
    if (symbol < 16) {
      store<u8>(i++, symbol, LENGTHS);
      continue;
    }
    const repeat = ((bits >> (entry & 63)) & ((1 << extra) - 1)) + (symbol === 18 ? 11 : 3);
    if (i + repeat > symbols || (symbol === 16 && i === 0)) return Status.BadCodeLengths;
    const run = i8x16.splat(symbol === 16 ? load<i8>(i - 1, LENGTHS) : 0);
    for (let at = i; at < i + repeat; at += 16) v128.store(at, run, LENGTHS);
    i += repeat;
  }

  hasFixedTables = false;
  if (
    load<u8>(256, LENGTHS) === 0 ||
    !buildTable(LENGTH_TABLE, LENGTH_BITS, LENGTHS, lengthSymbols) ||
    !buildTable(DISTANCE_TABLE, DISTANCE_BITS, LENGTHS + lengthSymbols, symbols - lengthSymbols)
  ) {
    return Status.BadCodeLengths;
  }
  place().bit = bit;
  return Status.Going;
}
