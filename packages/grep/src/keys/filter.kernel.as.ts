// Finds the places where one of many prefixes may start, in two stages: a sieve, and then a Bloom filter.
import { enter, mayStart, planLookups, preparePatterns } from "./bloom.as";
import { CANDIDATES, Folding, set } from "./layout.as";
import { addLookalikes, hasLetterWithLookalike } from "./lookalikes.as";
import { letPass, sieve } from "./sieves.as";

export { CANDIDATES, INPUT, LONGEST_PREFIX, SET, TABLE, WINDOW } from "./layout.as";

memory.grow(4 - memory.size());
preparePatterns();

/** Notes that some prefix has this length. All lengths come before `prepare`. */
export function addLength(length: u32): void {
  set().lengths |= u64(1) << (length - 1);
}

/** `words`, the size of the Bloom filter, is a power of two. */
export function prepare(words: u32, folding: Folding): void {
  set().folding = folding;
  set().shortest = <u32>ctz(set().lengths) + 1;
  planLookups(words);
}

/** Enters the prefix that is at the start of the input. */
export function add(length: u32): void {
  letPass(length);
  enter(length);
  if (set().folding !== Folding.Exact && hasLetterWithLookalike(length)) set().hasLookalikes = true;
}

/** Lists the candidates before `end` in the input, which holds `length` bytes, and counts them. */
export function scan(end: u32, length: u32): u32 {
  const passed = sieve(end);
  let count: u32 = 0;
  for (let i: u32 = 0; i < passed; i++) {
    const place = <u32>load<u16>(i << 1, CANDIDATES);
    if (place < end && mayStart(place)) store<u16>(count++ << 1, place, CANDIDATES);
  }
  return set().hasLookalikes ? addLookalikes(count, end, length) : count;
}
