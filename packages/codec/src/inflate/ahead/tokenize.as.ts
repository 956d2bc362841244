// The first stage: a block's Huffman codes become tokens. Nothing before the block is needed for that.
import { copyStored, isLastBlock, Phase, phase, readBlockHeader } from "../blocks.as";
import { LITERALS, SEQUENCES, TOKEN_CAPACITY } from "../layout.as";
import { place, Status } from "../state.as";
import { tokenizeSymbols } from "../symbols.as";
import { putLiterals } from "./sequence.as";

/**
 * Adds the tokens of the block at `bit` to those that end at these two offsets. `BlockEnd` and `StreamEnd` mean all
 * of the block, and `OutputFull` its symbols up to `bitPosition`. With any other status the tokens are of no use.
 */
export function tokenizeBlock(bit: u32, sequences: usize, literals: usize): Status {
  const at = place();
  at.bit = bit;
  at.sequence = SEQUENCES + sequences;
  at.literal = LITERALS + literals;
  at.out = at.literal;
  let status = at.sequence < SEQUENCES + TOKEN_CAPACITY ? readBlockHeader() : Status.NeedsInput;
  if (status !== Status.Going) return status;
  if (phase === Phase.Stored) {
    if (copyStored(LITERALS + TOKEN_CAPACITY) !== Status.BlockEnd) return Status.NeedsInput;
    status = Status.BlockEnd;
  } else status = tokenizeSymbols();

  at.sequence = putLiterals(at.sequence, at.out - at.literal);
  if (status === Status.NeedsInput) return Status.OutputFull;
  return status === Status.BlockEnd && isLastBlock ? Status.StreamEnd : status;
}

export function sequencesEnd(): usize {
  return place().sequence - SEQUENCES;
}

export function literalsEnd(): usize {
  return place().out - LITERALS;
}
