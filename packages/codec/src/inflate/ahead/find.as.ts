// Guesses where a block starts. Nothing marks that, but few bits look like a block that brings its own tables.
import { readDynamicTables } from "../header.as";
import { bitsAt, Status } from "../state.as";

/** A code is complete when its lengths, each weighing `WHOLE >> length`, add up to this (Kraft's equality). */
const WHOLE: u32 = 128;
/** The weight of each four lengths of three bits. */
const WEIGHTS = memory.data(4096 * 2, 2);
let hasWeights = false;

function prepareWeights(): void {
  for (let lengths: u32 = 1; lengths < 4096; lengths++) {
    const first = lengths & 7;
    store<u16>(lengths << 1, weightOf(lengths >> 3) + (first === 0 ? 0 : WHOLE >> first), WEIGHTS);
  }
  hasWeights = true;
}

// @inline
function weightOf(lengths: u64): u32 {
  return load<u16>((<u32>lengths & 4095) << 1, WEIGHTS);
}

/** Whether the block at `bit` has a complete code for its code lengths (RFC 1951, section 3.2.7). */
// @inline
function hasCompletePrecode(bit: u32): bool {
  const count = 4 + (<u32>bitsAt(bit + 13) & 15);
  const lengths = bitsAt(bit + 17) & ~((<u64>-1) << (3 * count));
  const low = weightOf(lengths) + weightOf(lengths >> 12) + weightOf(lengths >> 24);
  return low + weightOf(lengths >> 36) + weightOf(lengths >> 48) === WHOLE;
}

/**
 * The first bit in `[from, to)`, or a little after, that starts the usual header of a block which is not the last and has
 * valid tables of its own; -1 if there is none. The input must go on for 16 bytes after `to`, if only with zeros.
 */
export function findBlock(from: u32, to: u32): i32 {
  if (!hasWeights) prepareWeights();
  for (let base = from; base < to; base += 32) {
    // Bit i of each term speaks of a header at base + i: its first bits are 0, 0, 1, and neither count is 30 or 31.
    const bits = bitsAt(base);
    const fourOnes = bits & (bits >> 1) & (bits >> 2) & (bits >> 3);
    const fits = ~bits & ~(bits >> 1) & (bits >> 2) & ~(fourOnes >> 4) & ~(fourOnes >> 9);
    // Encoders give at least 12 lengths for the code of code lengths, bar odd data. Asking for that halves the work.
    for (let candidates = <u32>(fits & (bits >> 16)); candidates !== 0; candidates &= candidates - 1) {
      const bit = base + ctz(candidates);
      if (hasCompletePrecode(bit) && readDynamicTables(bit + 3) === Status.Going) return bit;
    }
  }
  return -1;
}
