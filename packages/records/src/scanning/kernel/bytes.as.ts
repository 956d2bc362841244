// Finds any of four bytes. The input is followed by 64 zeros, so whole steps may run past its end.
import { INPUT, UTF16 } from "./layout.as";
import { maskOf, noteHits } from "./masks.as";

// @inline
function isAnyOf(bytes: v128, a: v128, b: v128, c: v128, d: v128): v128 {
  return v128.or(
    v128.or(i8x16.eq(bytes, a), i8x16.eq(bytes, b)),
    v128.or(i8x16.eq(bytes, c), i8x16.eq(bytes, d)),
  );
}

/** Fills `HITS` with the positions of the four bytes of `set`, and returns their count. */
export function findBytes(length: usize, set: u32): u32 {
  const a = i8x16.splat(<i8>set);
  const b = i8x16.splat(<i8>(set >> 8));
  const c = i8x16.splat(<i8>(set >> 16));
  const d = i8x16.splat(<i8>(set >> 24));
  let out: usize = 0;
  for (let at: usize = 0; at < length; at += 64) {
    const mask = maskOf(
      isAnyOf(v128.load(at, INPUT), a, b, c, d),
      isAnyOf(v128.load(at, INPUT + 16), a, b, c, d),
      isAnyOf(v128.load(at, INPUT + 32), a, b, c, d),
      isAnyOf(v128.load(at, INPUT + 48), a, b, c, d),
    );
    out = noteHits(mask, <u32>at, out);
  }
  return <u32>out >> 2;
}

/** Makes the input a byte for each unit of `UTF16`. An ASCII character stays itself, and no other becomes one but NUL. */
export function narrowUtf16(length: usize): void {
  for (let at: usize = 0; at < length; at += 16) {
    v128.store(at, i8x16.narrow_i16x8_u(v128.load(at << 1, UTF16), v128.load(at << 1, UTF16 + 16)), INPUT);
  }
}
