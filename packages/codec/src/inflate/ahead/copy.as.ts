// The second stage: tokens become bytes, in order, since a match copies what came before it.
import { OUTPUT, OUTPUT_LIMIT } from "../layout.as";
import { copyMatch } from "../matches.as";
import { place, Status } from "../state.as";
import { distanceAt, lengthAt, runAt, SEQUENCE_BYTES } from "./sequence.as";

/** So many sequences give at most 257 KiB, which may run on past the output's limit. */
const STRETCH: usize = 512 * SEQUENCE_BYTES;

/** False at a match that reaches back before the start of the output. */
function copyStretch(end: usize): bool {
  let out = place().out;
  let at = place().sequence;
  let literal = place().literal;
  place().limit = end;
  do {
    const run = runAt(at);
    const length = lengthAt(at);
    const distance = distanceAt(at);
    at += SEQUENCE_BYTES;
    v128.store(out, v128.load(literal));
    if (run > 16) for (let i: u32 = 16; i < run; i += 16) v128.store(out + i, v128.load(literal + i));
    out += run;
    literal += run;
    if (distance === 0) continue;
    if (out - distance < OUTPUT) return false;
    copyMatch(out, distance, length);
    out += length;
  } while (at < place().limit);
  place().out = out;
  place().sequence = at;
  place().literal = literal;
  return true;
}

/** Copies the sequences before the address `end`, or until the output is full. */
export function copySequences(end: usize): Status {
  while (place().sequence < end) {
    if (place().out >= OUTPUT_LIMIT) return Status.OutputFull;
    if (!copyStretch(min(end, place().sequence + STRETCH))) return Status.BadDistance;
  }
  return Status.BlockEnd;
}
