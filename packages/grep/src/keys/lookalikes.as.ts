// The dotless i and the long s are the only characters that fold to ASCII but have other bytes. Neither stage of the
// filter knows them, so every place from which a prefix could reach one is made a candidate.
import { CANDIDATES, CASE_BIT, INPUT, LONGEST_PREFIX, MARKS } from "./layout.as";
import { computed, list } from "./sieves.as";

/** Whether the prefix at the start of the input has an i or an s, of either case. */
export function hasLetterWithLookalike(length: u32): bool {
  for (let at: u32 = 0; at < length; at++) {
    const small = load<u8>(at, INPUT) | CASE_BIT;
    if (small === 0x69 || small === 0x73) return true;
  }
  return false;
}

/** Whether the input has a byte C4 or C5, with which the two start. */
function hasLeadByte(length: u32): bool {
  const one = computed(1, length);
  const lead = computed(0xc5, length);
  let found = i8x16.splat(0);
  for (let at: u32 = 0; at < length; at += 64) {
    const a = i8x16.eq(v128.or(v128.load(at, INPUT), one), lead);
    const b = i8x16.eq(v128.or(v128.load(at, INPUT + 16), one), lead);
    const c = i8x16.eq(v128.or(v128.load(at, INPUT + 32), one), lead);
    const d = i8x16.eq(v128.or(v128.load(at, INPUT + 48), one), lead);
    found = v128.or(found, v128.or(v128.or(a, b), v128.or(c, d)));
  }
  return v128.any_true(found);
}

// @inline
function pairsAt(at: u32, first: u8, second: u8): v128 {
  return v128.and(
    i8x16.eq(v128.load(at, INPUT), i8x16.splat(<i8>first)),
    i8x16.eq(v128.load(at, INPUT + 1), i8x16.splat(<i8>second)),
  );
}

/** Adds the places near a lookalike to the `count` candidates before `end`, in order. Gives the new count. */
export function addLookalikes(count: u32, end: u32, length: u32): u32 {
  if (!hasLeadByte(length)) return count;
  memory.fill(MARKS, 0, (length >> 3) + 2);
  for (let i: u32 = 0; i < count; i++) {
    const place = <u32>load<u16>(i << 1, CANDIDATES);
    store<u8>(place >> 3, <u32>load<u8>(place >> 3, MARKS) | (1 << (place & 7)), MARKS);
  }
  for (let at: u32 = 0; at < length; at += 16) {
    if (v128.any_true(v128.or(pairsAt(at, 0xc4, 0xb1), pairsAt(at, 0xc5, 0xbf))))
      memory.fill(MARKS + (at >> 3) - (LONGEST_PREFIX >> 3), 0xff, (LONGEST_PREFIX + 16) >> 3);
  }
  let listed: u32 = 0;
  for (let at: u32 = 0; at < end; at += 16) {
    const beforeEnd: u32 = (1 << min(end - at, 16)) - 1;
    listed = list(at, load<u16>(at >> 3, MARKS) & beforeEnd, listed);
  }
  return listed;
}
