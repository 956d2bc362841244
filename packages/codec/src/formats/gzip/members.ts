import type { Reading } from "../../engine/decoder";
import { corrupt } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { recover } from "../../inflate/deflate-stream";
import type { Inflation, InflationStop } from "../../inflate/inflation";
import { findNextMember, readHeader, readTrailer } from "./member";
import { type GzipState, packState } from "./state";

const NOTHING = new Uint8Array(0);

/** A block at which decoding is to stop, with the state that it must be reached in. */
type Goal = Omit<GzipState, "window"> & { readonly block: number };

/** Where to start and stop, other than at the file's ends. */
interface Bounds {
  /** The state at the input's position. */
  readonly from?: GzipState;
  readonly to?: Goal;
}

/** Inside a block, the inflater may have taken this many bytes more than it has used. */
const READ_AHEAD_BYTES = 8;

const missedGoal = (block: number): Error =>
  corrupt("gzip", block, "the data before this block does not have the CRC that was noted");

function checkArrival(here: Goal, goal: Goal): void {
  const isSameState = here.bit === goal.bit && here.crc === goal.crc && here.length % 2 ** 32 === goal.length;
  if (here.block !== goal.block || !isSameState) throw missedGoal(here.block);
}

/** The stored byte in or after which the next block must begin a piece of its own. */
function nextStop(block: number, { start, end, everyBlock }: Reading, goal: Goal | undefined): number {
  if (everyBlock) return 0;
  const goalBlock = goal?.block ?? Number.POSITIVE_INFINITY;
  if (block < start) return Math.min(start, goalBlock);
  return block < end ? Math.min(end, goalBlock) : goalBlock;
}

/** Inflates a member's blocks, from its first or from a state. Returns the member's length, or undefined at the goal. */
function* inflateBlocks(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  { from, to }: Bounds,
): Steps<number | undefined> {
  inflation.begin(from);
  let length = from?.length ?? 0;
  let block = input.position;
  for (let stop: InflationStop = "block-end"; stop !== "stream-end"; ) {
    const isBlockStart: boolean = stop === "block-end";
    if (isBlockStart) block = input.position;
    const here = { block, bit: inflation.bit, crc: inflation.crc, length };
    if (to && isBlockStart && block >= to.block) return void checkArrival(here, to);
    if (to && !isBlockStart && input.position > to.block + READ_AHEAD_BYTES) throw missedGoal(block);

    stop = inflation.run(input, nextStop(block, reading, to));
    length += inflation.output.length;
    const snapshot = (): Uint8Array => packState({ ...here, window: inflation.windowBefore() });
    yield {
      bytes: block < reading.start ? NOTHING : inflation.output,
      block,
      snapshot: isBlockStart ? snapshot : undefined,
    };
    yield* recover(input, stop, "gzip");
  }
  return length;
}

/** Inflates one member after another. What lies before `reading.start` is decoded and discarded. */
export function* inflateMembers(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  bounds: Bounds = {},
): Steps {
  let { from, to } = bounds;
  reading.findings.checked = true;
  do {
    if (!from) yield* readHeader(input);
    const length = yield* inflateBlocks(input, reading, inflation, { from, to });
    if (length === undefined) return;
    yield* readTrailer(input, inflation.crc, length);
    from = undefined;
  } while (yield* findNextMember(input, reading));
  if (to) throw corrupt("gzip", input.position, "the data ends before a block that was noted");
}
