// The second stage: tokens become bytes, in order, since a match copies what came before it.
import { OUTPUT, OUTPUT_LIMIT } from "../layout.as";
import { copyMatch } from "../matches.as";
import { place, Status } from "../state.as";
import { distanceOf, lengthOf, runOf } from "./sequence.as";

/** Short stretches let the engine swap in optimised code, which it does only between calls. */
const STRETCH: usize = 8192;

/** False at a match that reaches back before the start of the output. */
function copyStretch(end: usize): bool {
  let out = place().out;
  let at = place().sequence;
  let literal = place().literal;
  do {
    const sequence = load<u32>(at);
    const run = runOf(sequence);
    v128.store(out, v128.load(literal));
    for (let i: u32 = 16; i < run; i += 16) v128.store(out + i, v128.load(literal + i));
    out += run;
    literal += run;
    const distance = distanceOf(sequence);
    if (out - distance < OUTPUT) return false;
    copyMatch(out, distance, lengthOf(sequence));
    out += lengthOf(sequence);
    at += 4;
  } while (at < end && out < OUTPUT_LIMIT);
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
