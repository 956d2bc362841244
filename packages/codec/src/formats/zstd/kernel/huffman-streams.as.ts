// Huffman-coded literals (RFC 8878, section 4.2.2), decoded to `LITERALS`.
import { bitsBelow, openBackward } from "./bits.as";
import { LONGEST_CODE } from "./huffman-table.as";
import { HUFFMAN_LENGTHS, HUFFMAN_SYMBOLS, LITERALS } from "./layout.as";

const JUMP_TABLE_BYTES: usize = 6;
/** Five codes take at most 55 bits, which one load holds. */
const ROUND: usize = 5;

/** Decodes the code at the top of `bits` to the literal `at + index`, and gives the bits after it. */
// @inline
function decodeOne(bits: u64, at: usize, index: usize): u64 {
  const entry = <usize>(bits >> (64 - LONGEST_CODE));
  store<u8>(at + index, load<u8>(entry, HUFFMAN_SYMBOLS), LITERALS);
  return bits << load<u8>(entry, HUFFMAN_LENGTHS);
}

/** Gives the stream's place after five literals. A marker bit is shifted along to count what they took. */
// @inline
function decodeRound(bit: u32, at: usize): u32 {
  let bits = bitsBelow(bit) | 1;
  bits = decodeOne(bits, at, 0);
  bits = decodeOne(bits, at, 1);
  bits = decodeOne(bits, at, 2);
  bits = decodeOne(bits, at, 3);
  bits = decodeOne(bits, at, 4);
  return bit - <u32>ctz(bits);
}

/** Decodes the literals `[at, stop)`, and tells whether that took the stream exactly to its `start`. */
function finishStream(bit: u32, start: usize, at: usize, stop: usize): bool {
  for (; at + ROUND <= stop; at += ROUND) bit = decodeRound(bit, at);
  for (; at < stop; at++) bit -= <u32>ctz(decodeOne(bitsBelow(bit) | 1, at, 0));
  return bit === (<u32>start) << 3;
}

export function decodeOneStream(start: usize, end: usize, count: usize): bool {
  const bit = openBackward(start, end);
  return bit !== 0 && finishStream(bit, start, 0, count);
}

export function decodeFourStreams(jumpTable: usize, end: usize, count: usize): bool {
  const startA = jumpTable + JUMP_TABLE_BYTES;
  const startB = startA + load<u16>(jumpTable);
  const startC = startB + load<u16>(jumpTable, 2);
  const startD = startC + load<u16>(jumpTable, 4);
  const share = (count + 3) >> 2;
  if (startD >= end || share * 3 > count) return false;
  const lastShare = count - share * 3;
  let a = openBackward(startA, startB);
  let b = openBackward(startB, startC);
  let c = openBackward(startC, startD);
  let d = openBackward(startD, end);
  if (a === 0 || b === 0 || c === 0 || d === 0) return false;

  let at: usize = 0;
  for (; at + ROUND <= lastShare; at += ROUND) {
    a = decodeRound(a, at);
    b = decodeRound(b, at + share);
    c = decodeRound(c, at + share * 2);
    d = decodeRound(d, at + share * 3);
  }
  return (
    finishStream(a, startA, at, share) &&
    finishStream(b, startB, share + at, share * 2) &&
    finishStream(c, startC, share * 2 + at, share * 3) &&
    finishStream(d, startD, share * 3 + at, count)
  );
}
