// A mask has a bit for each of 64 bytes of the input.
import { HITS, INPUT } from "./layout.as";

// @inline
export function maskOf(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return <u64>(<u32>low) | ((<u64>high) << 32);
}

/** The mask of the bytes from `at` on that equal `byte`. */
// @inline
export function positions(at: usize, byte: v128): u64 {
  return maskOf(
    i8x16.eq(v128.load(at, INPUT), byte),
    i8x16.eq(v128.load(at, INPUT + 16), byte),
    i8x16.eq(v128.load(at, INPUT + 32), byte),
    i8x16.eq(v128.load(at, INPUT + 48), byte),
  );
}

/** Writes the positions in a mask from byte `out` of `HITS` on, and returns the byte after them. */
// @inline
export function noteHits(mask: u64, at: u32, out: usize): usize {
  let left = mask;
  let to = out;
  // Four are written whether or not they are there: a loop of unknown length costs more.
  do {
    store<u32>(to, at + <u32>ctz(left), HITS);
    left &= left - 1;
    store<u32>(to, at + <u32>ctz(left), HITS + 4);
    left &= left - 1;
    store<u32>(to, at + <u32>ctz(left), HITS + 8);
    left &= left - 1;
    store<u32>(to, at + <u32>ctz(left), HITS + 12);
    left &= left - 1;
    to += 16;
  } while (left !== 0);
  return out + ((<usize>popcnt(mask)) << 2);
}

/** Each bit becomes the parity of the bits up to it. */
// @inline
export function parities(mask: u64): u64 {
  let bits = mask ^ (mask << 1);
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}
