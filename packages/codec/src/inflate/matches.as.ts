/** For each distance under 16: the lanes that repeat its bytes across a vector. */
const REPEATS = memory.data(16 * 16, 16);
/** For each such distance, its largest multiple that is at most 16. */
const STRIDES = memory.data(16);

export function prepareMatches(): void {
  for (let distance = 1; distance < 16; distance++) {
    for (let lane = 0; lane < 16; lane++) store<u8>(distance * 16 + lane, lane % distance, REPEATS);
    store<u8>(distance, 16 - (16 % distance), STRIDES);
  }
}

/** Copies a match, and up to 31 bytes past its end, which later output overwrites. */
// @inline
export function copyMatch(out: usize, distance: u32, length: u32): void {
  const from = out - distance;
  if (distance >= 16) {
    v128.store(out, v128.load(from));
    v128.store(out, v128.load(from, 16), 16);
    // Entering a loop costs several instructions, even for no turn.
    if (length > 32) for (let i: u32 = 32; i < length; i += 16) v128.store(out + i, v128.load(from + i));
  } else {
    const pattern = v128.swizzle(v128.load(from), v128.load(distance << 4, REPEATS));
    const stride = <u32>load<u8>(distance, STRIDES);
    for (let i: u32 = 0; i < length; i += stride) v128.store(out + i, pattern);
  }
}
