// The header of a deflate block, and stored blocks (RFC 1951, sections 3.2.3 and 3.2.4).
import { readDynamicTables, useFixedTables } from "./header.as";
import { INPUT } from "./layout.as";
import { bitsAt, place, Status } from "./state.as";

export enum Phase {
  Header = 0,
  Stored = 1,
  Symbols = 2,
}

export let phase = Phase.Header;
export let isLastBlock = false;
/** How many headers were read of the kind that a search can find: with tables of its own, and not the last. */
export let findableBlocks: u32 = 0;
let storedLeft: u32 = 0;

export function expectHeader(): void {
  phase = Phase.Header;
}

export function readBlockHeader(): Status {
  const at = place();
  const start = at.bit + 3;
  if (start > at.endBit) return Status.NeedsInput;
  const header = <u32>bitsAt(at.bit);
  const type = (header >> 1) & 3;
  if (type === 3) return Status.BadBlockType;
  if (type === 0) {
    const aligned = (start + 7) & ~7;
    if (aligned + 32 > at.endBit) return Status.NeedsInput;
    const lengths = <u32>bitsAt(aligned);
    storedLeft = lengths & 0xffff;
    if (storedLeft !== ~lengths >> 16) return Status.BadStoredLength;
    at.bit = aligned + 32;
  } else if (type === 1) {
    useFixedTables();
    at.bit = start;
  } else {
    const status = readDynamicTables(start);
    if (status !== Status.Going) return status;
  }
  isLastBlock = (header & 1) === 1;
  if (type === 2 && !isLastBlock) findableBlocks++;
  phase = type === 0 ? Phase.Stored : Phase.Symbols;
  return Status.Going;
}

/** Copies to the end of the block, the input, or the room before `outLimit`. */
export function copyStored(outLimit: usize): Status {
  const at = place();
  const room = at.out < outLimit ? <u32>(outLimit - at.out) : 0;
  const count = min(min(storedLeft, room), (at.endBit - at.bit) >> 3);
  memory.copy(at.out, INPUT + (at.bit >> 3), count);
  at.out += count;
  at.bit += count << 3;
  storedLeft -= count;
  if (storedLeft === 0) return Status.BlockEnd;
  return count === room ? Status.OutputFull : Status.NeedsInput;
}
