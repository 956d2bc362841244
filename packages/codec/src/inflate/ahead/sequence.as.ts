// The tokens that the first stage makes of a block are two streams: its literals, and sequences of four bytes.
// A sequence says how many literals come next (a byte), and then the length less three (a byte) and the distance
// of a match. A distance of zero means that no match follows.

export const SEQUENCE_BYTES: usize = 4;
const LONGEST_RUN: u32 = 255;
const SHORTEST_MATCH: u32 = 3;

// @inline
export function runAt(address: usize): u32 {
  return load<u8>(address);
}

// @inline
export function lengthAt(address: usize): u32 {
  return <u32>load<u8>(address, 1) + SHORTEST_MATCH;
}

// @inline
export function distanceAt(address: usize): u32 {
  return load<u16>(address, 2);
}

/** Writes a match that follows any number of literals, and returns the address after it. */
// @inline
export function putSequence(address: usize, literals: usize, length: u32, distance: u32): usize {
  let at = address;
  let run = <u32>literals;
  if (run > LONGEST_RUN) {
    do {
      store<u32>(at, LONGEST_RUN);
      at += SEQUENCE_BYTES;
      run -= LONGEST_RUN;
    } while (run > LONGEST_RUN);
  }
  store<u8>(at, run);
  store<u8>(at, length - SHORTEST_MATCH, 1);
  store<u16>(at, distance, 2);
  return at + SEQUENCE_BYTES;
}

/** Writes literals that no match follows. */
export function putLiterals(address: usize, literals: usize): usize {
  return literals === 0 ? address : putSequence(address, literals, SHORTEST_MATCH, 0);
}
