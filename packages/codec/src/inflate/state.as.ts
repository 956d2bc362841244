// The inflate kernel's place in its input and output, and what a call can end with.
import { INPUT } from "./layout.as";

/** The same numbers are in `kernel-exports.ts`. */
export enum Status {
  BlockEnd = 0,
  StreamEnd = 1,
  NeedsInput = 2,
  OutputFull = 3,
  Going = 4,
  BadBlockType = 5,
  BadStoredLength = 6,
  BadCodeLengths = 7,
  BadSymbol = 8,
  BadDistance = 9,
}

const FIELDS = memory.data(24, 4);

/** Kept in memory, since a module cannot assign to a variable that it imports. */
@unmanaged
export class Place {
  /** The next input bit and the end of the input, both counted from `INPUT`. */
  bit: u32;
  endBit: u32;
  /** Where a fast loop ends. The engine would move the reckoning of a variable into the loop. */
  limit: u32;
  /** The address of the next output byte; when making tokens, of the next literal. */
  out: usize;
  /** The address of the next sequence, and of the first literal that belongs to it. */
  sequence: usize;
  literal: usize;
}

export function place(): Place {
  return changetype<Place>(FIELDS);
}

/** At least 57 bits from `bit` on. */
export function bitsAt(bit: u32): u64 {
  return load<u64>(bit >> 3, INPUT) >> (bit & 7);
}
