// Finds a needle in linear time (Knuth, Morris and Pratt), skipping 32 bytes at once where it can't start.

export const NEEDLE_CAPACITY: usize = 0x4000;
export const NEEDLE: usize = 0x8000;
export const BORDERS: usize = 0x10000;
export const INPUT: usize = 0x20000;
export const INPUT_CAPACITY: usize = 0x20000;

// The last page is slack for loads past the end of the input.
memory.grow(5 - memory.size());

/** A bit for each of 16 places at which two bytes, `distance` apart, are the wanted ones. */
// @inline
function pairs(at: u32, distance: u32, near: v128, far: v128, fold: v128): u32 {
  const isNear = i8x16.eq(v128.or(v128.load(at, INPUT), fold), near);
  const isFar = i8x16.eq(v128.or(v128.load(at + distance, INPUT), fold), far);
  return i8x16.bitmask(v128.and(isNear, isFar));
}

/** The first match in `[from, end)` of the input with the bits of `fold` set in each byte, or -1. */
export function find(from: u32, end: u32, length: u32, fold: u32): i32 {
  // Lead bytes say little, because a whole script shares them.
  const probe: u32 = length > 2 && load<u8>(NEEDLE) >= 0xc0 ? 1 : 0;
  const distance = length - 1 - probe;
  const near = v128.load8_splat(probe, NEEDLE);
  const far = v128.load8_splat(length - 1, NEEDLE);
  const folds = i8x16.splat(<i8>fold);
  let at = from;
  while (at + length <= end) {
    const starts =
      pairs(at + probe, distance, near, far, folds) |
      (pairs(at + probe + 16, distance, near, far, folds) << 16);
    if (starts === 0) {
      at += 32;
      continue;
    }
    at += ctz(starts);
    let matched: u32 = 0;
    while (at < end) {
      const byte = <u32>load<u8>(at++, INPUT) | fold;
      while (matched > 0 && byte !== <u32>load<u8>(matched, NEEDLE))
        matched = load<u32>(matched << 2, BORDERS);
      if (byte !== <u32>load<u8>(matched, NEEDLE)) break;
      if (++matched === length) return at - length;
    }
  }
  return -1;
}
