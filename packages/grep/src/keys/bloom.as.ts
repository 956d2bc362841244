// The filter's second stage. A place is hashed at the lengths that prefixes have, and looked up in a Bloom filter.
// That has words of 32 bits: the low half of each is for prefixes that end, and the high half for those that go on.
// Only some lengths, the gates, have entries of the second kind.
import { Folding, INPUT, LOOKUP_BYTES, LOOKUPS, PATTERNS, set, TABLE } from "./layout.as";

/** The lengths 4, 8, 16, 24 and so on. */
const USUAL_GATES: u64 = (u64(0x80808080) << 32) | 0x80808088;
/** 2^64 over the golden ratio. */
const MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const TOP_BITS: u64 = (u64(0x80808080) << 32) | 0x80808080;
const CASE_BITS: u64 = TOP_BITS >> 2;

/** The top bits of a hash choose a word, and this many more choose one of the `PATTERNS`: four bits of 16. */
const PATTERN_BITS: u32 = 10;
const PATTERN_COUNT: u32 = 1 << PATTERN_BITS;

/** How a place is looked up at one length. The input is hashed in groups of 8 bytes. */
@unmanaged
class Lookup {
  /** It is shifted so far to the left that bytes beyond the length play no part in the product. */
  multiplier: u64;
  /** The offset of the group in which the length ends, or `NO_MORE`. */
  group: u16;
  length: u16;
  /** 0 for a gate. Otherwise all bits are set, so that every place goes on. */
  open: u32;
}

const NO_MORE: u16 = 0xffff;

// @inline
function following(lookup: Lookup): Lookup {
  return changetype<Lookup>(changetype<usize>(lookup) + LOOKUP_BYTES);
}

// @inline
function mix(value: u64): u64 {
  const product = value * MULTIPLIER;
  return (product ^ (product >> 32)) * MULTIPLIER;
}

export function preparePatterns(): void {
  for (let i: u32 = 0, seed: u64 = 1; i < PATTERN_COUNT; i++) {
    let pattern: u32 = 0;
    while (popcnt(pattern) < 4) pattern |= 1 << (<u32>(mix(seed++) >> 60));
    store<u16>(i << 1, pattern, PATTERNS);
  }
}

/** Call it once the set has the lengths of all its prefixes. `words` is a power of two, up to 2^22. */
export function planLookups(words: u32): void {
  set().hashShift = 64 - ctz(words) - PATTERN_BITS;
  const shortest = set().lengths & (0 - set().lengths);
  // Of the gates below the shortest length, only 8 saves more than it costs.
  const upToLongest = ~u64(0) >> clz(set().lengths);
  const gates = ((USUAL_GATES & (0 - shortest)) | shortest | 0x80) & upToLongest;
  let lookup = changetype<Lookup>(LOOKUPS);
  for (let left = set().lengths | gates; left !== 0; left &= left - 1) {
    const last = ctz(left);
    lookup.multiplier = (mix(last + 1) | 1) << ((7 - (last & 7)) << 3);
    lookup.group = <u16>(last & ~7);
    lookup.length = <u16>(last + 1);
    lookup.open = (gates >> last) & 1 ? 0 : ~0;
    lookup = following(lookup);
  }
  lookup.group = NO_MORE;
}

/** Eight bytes of the input, with the differences taken out that the set ignores. */
// @inline
function foldedGroup(at: u32): u64 {
  const bytes = load<u64>(at, INPUT);
  if (set().folding === Folding.Exact) return bytes;
  if (set().folding === Folding.AsciiCase) return bytes | CASE_BITS;
  const outsideAscii = bytes & TOP_BITS;
  return bytes | CASE_BITS | (outsideAscii - (outsideAscii >> 7));
}

/** `before` is the hash of the earlier groups. Only the top bits of a product depend on all bits of a factor. */
// @inline
function hashOf(lookup: Lookup, before: u64, bytes: u64): u32 {
  return <u32>((before + bytes * lookup.multiplier) >> set().hashShift);
}

// @inline
function wordOffset(hash: u32): u32 {
  return (hash >> PATTERN_BITS) << 2;
}

// @inline
function patternOf(hash: u32): u32 {
  return load<u16>((hash & (PATTERN_COUNT - 1)) << 1, PATTERNS);
}

/** Enters the prefix that is at the start of the input. */
export function enter(length: u32): void {
  let lookup = changetype<Lookup>(LOOKUPS);
  for (let group: u32 = 0, before: u64 = 0; ; group += 8) {
    const bytes = foldedGroup(group);
    for (; lookup.group === group; lookup = following(lookup)) {
      const hash = hashOf(lookup, before, bytes);
      const bits = lookup.length === length ? patternOf(hash) : (patternOf(hash) << 16) & ~lookup.open;
      store<u32>(wordOffset(hash), load<u32>(wordOffset(hash), TABLE) | bits, TABLE);
      if (lookup.length === length) return;
    }
    before = mix(before ^ bytes);
  }
}

/** Whether a prefix may start at `at`. */
export function mayStart(at: u32): bool {
  let lookup = changetype<Lookup>(LOOKUPS);
  for (let group: u32 = 0, before: u64 = 0; lookup.group !== NO_MORE; group += 8) {
    const bytes = foldedGroup(at + group);
    for (; lookup.group === group; lookup = following(lookup)) {
      const hash = hashOf(lookup, before, bytes);
      const bits = patternOf(hash);
      const word = load<u32>(wordOffset(hash), TABLE);
      if ((word & bits) === bits) return true;
      if ((((word >> 16) | lookup.open) & bits) !== bits) return false;
    }
    before = mix(before ^ bytes);
  }
  return false;
}
