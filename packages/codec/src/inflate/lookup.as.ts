// Looks the next input bits up in a block's tables.
import { DISTANCE_BITS, DISTANCE_TABLE, LENGTH_BITS, LENGTH_TABLE, SUBTABLE } from "./tables.as";

/** `bits` here always starts with this many spent bits, so that masking it gives an entry's offset at once. */
export const LAG = 2;

// @inline
export function lengthEntry(bits: u64): u32 {
  return load<u32>(<u32>bits & (((1 << LENGTH_BITS) - 1) << LAG), LENGTH_TABLE);
}

/** The offset of an entry in the first table of distances. */
// @inline
export function distanceSlot(bits: u64): u32 {
  return <u32>bits & (((1 << DISTANCE_BITS) - 1) << LAG);
}

/** The entry in the second table that `entry` points to, for the bits after the first table's. */
// @inline
function secondEntry(table: usize, entry: u32, bits: u64): u32 {
  return load<u32>(table + (((entry >> 16) + ((<u32>bits >> LAG) & ((1 << ((entry >> 8) & 15)) - 1))) << 2));
}

/** For an entry that points to a second table: the entry there, counting the bits of both. */
// @inline
export function longLengthEntry(entry: u32, bits: u64): u32 {
  return secondEntry(LENGTH_TABLE, entry, bits >> LENGTH_BITS) + LENGTH_BITS * 0x101;
}

// @inline
export function anyDistanceEntry(bits: u64): u32 {
  const entry = load<u32>(distanceSlot(bits), DISTANCE_TABLE);
  if (!(entry & SUBTABLE)) return entry;
  return secondEntry(DISTANCE_TABLE, entry, bits >> DISTANCE_BITS) + DISTANCE_BITS * 0x101;
}

/** A length or distance: its base, plus the extra bits after its code. Shift counts are taken modulo 32. */
// @inline
export function decoded(entry: u32, bits: u64): u32 {
  return (entry >> 16) + (((<u32>bits & (((1 << LAG) << entry) - 1)) >> (entry >> 8)) >> LAG);
}

/** The same for the distance whose entry lies at `slot`. Loading its fields takes fewer instructions than shifting them out. */
// @inline
export function distanceIn(slot: u32, entry: u32, bits: u64): u32 {
  const extra = (<u32>bits & (((1 << LAG) << entry) - 1)) >> <u32>load<u8>(slot, DISTANCE_TABLE + 1);
  return <u32>load<u16>(slot, DISTANCE_TABLE + 2) + (extra >> LAG);
}
