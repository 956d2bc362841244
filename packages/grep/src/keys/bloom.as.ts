// The filter's second stage. A place is hashed at the lengths that prefixes have, and looked up in a Bloom filter.
// That has words of 32 bits: the low half of each is for prefixes that end, and the high half for those that go on.
import { Folding, INPUT, set, TABLE } from "./layout.as";

/** The lengths 4, 8, 16, 24 and so on. */
const USUAL_GATES: u64 = (u64(0x80808080) << 32) | 0x80808088;
/** 2^64 over the golden ratio. */
const MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const TOP_BITS: u64 = (u64(0x80808080) << 32) | 0x80808080;
const CASE_BITS: u64 = TOP_BITS >> 2;

/** Call it once the set has the lengths of all its prefixes. */
export function chooseGates(): void {
  const shortest = set().lengths & (0 - set().lengths);
  // Of the gates below the shortest length, only 8 saves more than it costs.
  set().gates = (USUAL_GATES & (0 - shortest)) | shortest | 0x80;
  set().lengths |= set().gates;
}

/** Eight bytes of the input, with the differences taken out that the set ignores. */
// @inline
function foldedWord(at: u32): u64 {
  const word = load<u64>(at, INPUT);
  if (set().folding === Folding.Exact) return word;
  if (set().folding === Folding.AsciiCase) return word | CASE_BITS;
  const outsideAscii = word & TOP_BITS;
  return word | CASE_BITS | (outsideAscii - (outsideAscii >> 7));
}

// @inline
function mix(value: u64): u64 {
  const product = value * MULTIPLIER;
  return (product ^ (product >> 32)) * MULTIPLIER;
}

/** Whether a prefix may start at `at`. Given a length in `adding`, it enters the prefix that is there instead. */
export function probe(at: u32, adding: u32): bool {
  let hashed: u32 = 0;
  let state: u64 = 0;
  for (let lengths = set().lengths; lengths !== 0; lengths &= lengths - 1) {
    const length = <u32>ctz(lengths) + 1;
    for (; hashed + 8 < length; hashed += 8) state = mix(state ^ foldedWord(at + hashed));
    const hash = mix((state + length) ^ (foldedWord(at + hashed) << ((hashed + 8 - length) << 3)));
    const address = (<u32>(hash >> 42) & set().tableMask) << 2;
    const picks = <u32>(hash >> 26);
    const bits: u32 =
      (1 << (picks & 15)) |
      (1 << ((picks >> 4) & 15)) |
      (1 << ((picks >> 8) & 15)) |
      (1 << ((picks >> 12) & 15));
    const word = load<u32>(address, TABLE);
    const isGate = ((set().gates >> (length - 1)) & 1) !== 0;
    if (adding === 0) {
      if ((word & bits) === bits) return true;
      if (isGate && ((word >> 16) & bits) !== bits) break;
    } else if (length === adding) {
      store<u32>(address, word | bits, TABLE);
      break;
    } else if (isGate) {
      store<u32>(address, word | (bits << 16), TABLE);
    }
  }
  return false;
}
