// Decodes a bitstream of sequences (RFC 8878, section 3.1.1.3.2.1.2), a batch at a time. Executing
// them is a loop of its own, because the two together would not fit in the registers.
import { field, openBackward } from "./bits.as";
import {
  BASE,
  ENTRY_BYTES,
  ENTRY_SHIFT,
  EXTRA_BITS,
  EXTRA_MASK,
  NEXT,
  STATE_BITS,
  STATE_MASK,
  TAG,
} from "./fse.as";
import { LARGEST_BLOCK, LITERAL_LENGTH, MATCH_LENGTH, OFFSET, SEQUENCE_BYTES } from "./layout.as";
import { nextRepeats, REPEATS } from "./repeats.as";
import {
  Code,
  literalLengths,
  matchLengths,
  offsets,
  readSequenceTables,
  tablesEnd,
} from "./sequence-tables.as";
import { Status } from "./status.as";

const SHORTEST_MATCH: u32 = 3;
/** A load of the 8 bytes that end with a bit's own holds at least this many bits below it. */
const LOADED_BITS: u32 = 56;

/** How many of the block's sequences are still to be decoded. */
export let sequencesLeft: u32 = 0;
let floor: u32 = 0;
let place: u32 = 0;
let literalState: usize = 0;
let matchState: usize = 0;
let offsetState: usize = 0;

function takeBits(count: u32): u32 {
  place -= count;
  return field(place, count);
}

function firstState(code: Code): usize {
  return code.table + takeBits(code.log) * ENTRY_BYTES;
}

/** Reads the header of the sequences section `[at, end)` (section 3.1.1.3.2.1). */
export function openSequences(at: usize, end: usize): Status {
  let count = <u32>load<u8>(at++);
  if (count === 255) {
    count = 0x7f00 + <u32>load<u16>(at);
    at += 2;
  } else if (count >= 128) count = ((count - 128) << 8) + load<u8>(at++);
  sequencesLeft = count;
  if (count === 0) return at === end ? Status.Ok : Status.BadSequences;

  const status = readSequenceTables(at, end);
  if (status !== Status.Ok) return status;
  floor = (<u32>tablesEnd) << 3;
  place = openBackward(tablesEnd, end);
  if (place === 0) return Status.BadSequences;
  literalState = firstState(literalLengths);
  offsetState = firstState(offsets);
  matchState = firstState(matchLengths);
  return count > LARGEST_BLOCK / SHORTEST_MATCH ? Status.BlockTooLarge : Status.Ok;
}

function takeValue(state: usize): u32 {
  return load<u32>(state, BASE) + takeBits(load<u8>(state, EXTRA_BITS));
}

function takeState(state: usize): usize {
  return <usize>load<u16>(state, NEXT) + takeBits(load<u8>(state, STATE_BITS)) * ENTRY_BYTES;
}

/** Decodes any one sequence to `at`, a field at a time. No states follow the last of a block. */
function decodeOne(at: usize, isLast: bool): void {
  const repeats = nextRepeats(v128.load(REPEATS), takeValue(offsetState), load<u8>(literalState, TAG));
  v128.store(REPEATS, repeats);
  store<u32>(at, i32x4.extract_lane(repeats, 0), OFFSET);
  store<u32>(at, takeValue(matchState), MATCH_LENGTH);
  store<u32>(at, takeValue(literalState), LITERAL_LENGTH);
  if (isLast) return;
  literalState = takeState(literalState);
  matchState = takeState(matchState);
  offsetState = takeState(offsetState);
}

/** `STATE_BITS`, with `ALL_BITS` in the byte above it. */
function bitCounts(state: usize): u32 {
  return load<u16>(state, STATE_BITS);
}

function stateFrom(state: usize, bits: u64): usize {
  return <usize>load<u16>(state, NEXT) + (<usize>bits & load<u16>(state, STATE_MASK));
}

function lengthFrom(state: usize, bits: u64): u32 {
  return load<u32>(state, BASE) + (<u32>bits & load<u16>(state, EXTRA_MASK));
}

/**
 * Does what `decodeOne` does for the sequences `[at, stop)`, with one load of bits for each. It stops
 * early at a sequence that has more bits than that, and gives its address.
 */
function decodeShortOnes(at: usize, stop: usize): usize {
  // It is kept this much too low, so that it gives the address to load from.
  let bit = place - LOADED_BITS;
  let literal = literalState;
  let match = matchState;
  let offset = offsetState;
  let repeats = v128.load(REPEATS);
  for (; at < stop; at += SEQUENCE_BYTES) {
    // The low byte sums the state bits, and the next byte all the bits.
    const counts = bitCounts(literal) + bitCounts(match) + bitCounts(offset);
    const nextBit = bit - (counts >> 8);
    // The fields are taken from the low end. The states come first, already scaled to the size of an entry.
    const spare = nextBit - (bit & ~7) + LOADED_BITS - ENTRY_SHIFT;
    if (<i32>spare < 0) break;
    let bits = load<u64>(bit >> 3) >> <u64>spare;
    bit = nextBit;

    // A shift looks only at the low 6 bits of its count.
    let extras = bits >> <u64>(counts + ENTRY_SHIFT);
    store<u32>(at, lengthFrom(literal, extras), LITERAL_LENGTH);
    extras >>= load<u8>(literal, EXTRA_BITS);
    store<u32>(at, lengthFrom(match, extras), MATCH_LENGTH);
    extras >>= load<u8>(match, EXTRA_BITS);
    // The base of an offset is the power of two just over its extra bits.
    const base = load<u32>(offset, BASE);
    repeats = nextRepeats(repeats, base + (<u32>extras & (base - 1)), load<u8>(literal, TAG));
    store<f32>(at, f32x4.extract_lane(repeats, 0), OFFSET);

    // These come last because V8 keeps each loaded value in a register until the end of the loop.
    const offsetBits = load<u8>(offset, STATE_BITS);
    offset = stateFrom(offset, bits);
    bits >>= offsetBits;
    const matchBits = load<u8>(match, STATE_BITS);
    match = stateFrom(match, bits);
    literal = stateFrom(literal, bits >> matchBits);
  }
  v128.store(REPEATS, repeats);
  place = bit + LOADED_BITS;
  literalState = literal;
  matchState = match;
  offsetState = offset;
  return at;
}

/** Decodes the next `count` sequences to `at`. False if the bits ran out, or if any are left after the block's last. */
export function decodeBatch(at: usize, count: u32): bool {
  const last = at + (count - 1) * SEQUENCE_BYTES;
  for (at = decodeShortOnes(at, last); at < last; at = decodeShortOnes(at + SEQUENCE_BYTES, last))
    decodeOne(at, false);
  sequencesLeft -= count;
  decodeOne(last, sequencesLeft === 0);
  return sequencesLeft === 0 ? place === floor : place >= floor;
}
