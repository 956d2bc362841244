// A block's tokens are its literals and sequences with their entropy coding undone. Making them needs
// none of the frame's decoded bytes, so any thread can do it; they are then executed in order.
//
// The repeat offsets at the block's start are not known when its tokens are made. Placeholders stand
// in for them, and pass through the sequences like any offset, until they are settled.
import { appendLastLiterals, execute, useLiterals } from "./history.as";
import { LITERALS, OFFSET, SEQUENCE_BYTES, TOKENS } from "./layout.as";
import { literalsEnd, literalsStart, readLiterals, sectionEnd } from "./literals.as";
import { REPEATS } from "./repeats.as";
import { hasOffsetCode } from "./sequence-tables.as";
import { decodeBatch, openSequences, sequencesLeft } from "./sequences.as";
import { Status } from "./status.as";

/** It lies at `TOKENS`. The literals follow it, and the sequences follow them. */
@unmanaged
class Header {
  /** The repeat offsets after the block. */
  repeats: v128;
  literals: u32;
  sequences: u32;
  /** How many sequences, from the first on, may have a placeholder for an offset. */
  unsettled: u32;
}

const header = changetype<Header>(TOKENS);

/**
 * The top bit marks a placeholder, and the next two say which repeat it stands for. The rest starts
 * at `UNCHANGED`, and falls by one whenever a sequence asks for "the latest offset less 1".
 */
const PLACEHOLDER: u32 = 0x80000000;
const REPEAT_SHIFT: u32 = 29;
const UNCHANGED: u32 = (1 << REPEAT_SHIFT) - 1;
/** Only this code gives offsets with the top bit. */
const LARGEST_OFFSET_CODE: u32 = 31;
/** Placeholders are looked for after this many sequences. They seldom last longer. */
const BATCH: u32 = 256;

function placeholder(repeat: u32): u32 {
  return PLACEHOLDER | (repeat << REPEAT_SHIFT) | UNCHANGED;
}

function holdsPlaceholder(repeats: v128): bool {
  return (i32x4.bitmask(repeats) & 0b111) !== 0;
}

/** Replaces the offset at `at` with the one that it stands for, if it is a placeholder. */
function settle(at: usize): void {
  const offset = load<u32>(at);
  if (offset < PLACEHOLDER) return;
  const repeat = (offset >> REPEAT_SHIFT) & 3;
  store<u32>(at, load<u32>(REPEATS + repeat * 4) - (placeholder(repeat) - offset));
}

function firstSequence(): usize {
  return LITERALS + ((header.literals + 3) & ~3);
}

/**
 * Makes the tokens of the compressed block that lies at `INPUT` and ends at `end`. Gives their length, or 0
 * if the block must be decoded in one go: it is damaged, or its offsets could be taken for placeholders.
 */
export function makeTokens(end: usize): usize {
  if (readLiterals(end) !== Status.Ok || openSequences(sectionEnd, end) !== Status.Ok) return 0;
  if (sequencesLeft > 0 && hasOffsetCode(LARGEST_OFFSET_CODE)) return 0;
  header.literals = literalsEnd - literalsStart;
  header.sequences = sequencesLeft;
  header.unsettled = 0;
  if (literalsStart !== LITERALS) memory.copy(LITERALS, literalsStart, header.literals);

  v128.store(REPEATS, i32x4(placeholder(0), placeholder(1), placeholder(2), 0));
  let at = firstSequence();
  while (sequencesLeft > 0) {
    const count = min(sequencesLeft, BATCH);
    if (holdsPlaceholder(v128.load(REPEATS))) header.unsettled = header.sequences - sequencesLeft + count;
    if (!decodeBatch(at, count)) return 0;
    at += count * SEQUENCE_BYTES;
  }
  header.repeats = v128.load(REPEATS);
  return at - TOKENS;
}

/** Appends the block whose tokens lie at `TOKENS` to the history. */
export function executeTokens(): Status {
  const first = firstSequence();
  for (let i: u32 = 0; i < header.unsettled; i++) settle(first + i * SEQUENCE_BYTES + OFFSET);
  for (let repeat: usize = 0; repeat < 3; repeat++) settle(TOKENS + offsetof<Header>("repeats") + repeat * 4);
  v128.store(REPEATS, header.repeats);

  useLiterals(LITERALS);
  const status = execute(first, header.sequences);
  return status === Status.Ok ? appendLastLiterals(LITERALS + header.literals) : status;
}
