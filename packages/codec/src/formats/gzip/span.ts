import type { Checkpoint, Reading } from "../../engine/decoder";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import type { Inflation } from "../../inflate/inflation";
import { inflateMembers } from "./members";
import { unpackState } from "./state";

/** The part of a gzip file between two checkpoints. Without one, it reaches to that end of the file. */
export interface Span {
  readonly first?: Checkpoint;
  readonly next?: Checkpoint;
}

/** Inflates a span from the input's position, and fails unless it arrives at the state of `next`. */
export function* inflateSpan(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  { first, next }: Span,
): Steps {
  const from = first && unpackState(first.state, inflation);
  const to = next && { ...unpackState(next.state, inflation), block: next.block };
  yield* inflateMembers(input, reading, inflation, { from, to });
}
