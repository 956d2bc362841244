// The tokens that the first stage makes of a block are two streams: its literals, and sequences of 32 bits.
// A sequence says how many literals come next (8 bits), and then the length (9) and distance less one (15) of a match.

const LONGEST_RUN: u32 = 255;
/** A sequence of literals alone has a match of no length, at a distance that is copied in the quick way. */
const NO_DISTANCE: u32 = 16;

// @inline
function pack(run: u32, length: u32, distance: u32): u32 {
  return run | (length << 8) | ((distance - 1) << 17);
}

// @inline
export function runOf(sequence: u32): u32 {
  return sequence & 255;
}

// @inline
export function lengthOf(sequence: u32): u32 {
  return (sequence >> 8) & 511;
}

// @inline
export function distanceOf(sequence: u32): u32 {
  return (sequence >> 17) + 1;
}

/** Writes a match that follows any number of literals, and returns the address after it. */
// @inline
export function putSequence(address: usize, literals: usize, length: u32, distance: u32): usize {
  let at = address;
  let run = <u32>literals;
  for (; run > LONGEST_RUN; run -= LONGEST_RUN, at += 4) store<u32>(at, pack(LONGEST_RUN, 0, NO_DISTANCE));
  store<u32>(at, pack(run, length, distance));
  return at + 4;
}

/** Writes literals that no match follows. */
export function putLiterals(address: usize, literals: usize): usize {
  return literals === 0 ? address : putSequence(address, literals, 0, NO_DISTANCE);
}
