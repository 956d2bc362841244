// Where the filter kernel keeps things.

export const LONGEST_PREFIX: u32 = 64;
export const WINDOW: u32 = 0x10000;

/** A bit for each place in the input. */
export const MARKS: usize = 0x100;
export const PATTERNS: usize = 0x2800;
export const INPUT: usize = 0x3000;
/** Places in the input, of 16 bits each. */
export const CANDIDATES: usize = 0x14000;

/** All that describes one set of prefixes lies from here to the end of the table, so it can be swapped. */
export const SET: usize = 0x34000;
/** The first stage's tables, after the fields of `PrefixSet`. */
export const HALVES: usize = SET + 48;
export const LOW_HALVES: usize = HALVES + 96;
/** The second stage's look-ups, one for each length and one that ends them, and its table. */
export const LOOKUPS: usize = LOW_HALVES + 64;
export const LOOKUP_BYTES: u32 = 16;
export const TABLE: usize = LOOKUPS + (LONGEST_PREFIX + 1) * LOOKUP_BYTES;

/** The same numbers are in `filter.ts`. */
export enum Folding {
  Exact = 0,
  AsciiCase = 1,
  AnyCase = 2,
}

/** The bit in which a capital of ASCII differs from its small letter. To ignore it in other bytes too only lets more pass. */
export const CASE_BIT: u32 = 0x20;

@unmanaged
export class PrefixSet {
  /** Bit `n - 1` is set if some prefix has the length `n`. */
  lengths: u64;
  hashShift: u32;
  folding: Folding;
  count: u32;
  /** The length of the shortest prefix. */
  shortest: u32;
  /** The two bytes of a lone prefix that are compared, and the offset of the first. */
  nearByte: u32;
  farByte: u32;
  near: u32;
  /** Whether case is ignored and some prefix has an i or an s: see `lookalikes.as.ts`. */
  hasLookalikes: bool;
}

export function set(): PrefixSet {
  return changetype<PrefixSet>(SET);
}
