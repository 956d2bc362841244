import type { Reading } from "../../engine/decoder";
import { corrupt } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Piece, Steps } from "../../engine/steps";
import { recover } from "../../inflate/deflate-stream";
import type { Inflation, InflationStop } from "../../inflate/inflation";
import { findNextMember, readHeader, readTrailer } from "./member";
import { type GzipState, packState } from "./state";

const NOTHING = new Uint8Array(0);

/** A block, with the state in which decoding arrives at it, all but the window. */
export type BlockStart = Omit<GzipState, "window"> & { readonly block: number };

/** Where to start and stop, other than at the file's ends. */
interface Bounds {
  /** The state at the input's position. */
  readonly from?: GzipState;
  /** The goal: a block that must be reached in just this state. */
  readonly to?: BlockStart;
  /** At the start of a member: the pieces of whole members from there on, if another thread has inflated them. */
  readonly readyMembers?: (input: Input) => Iterable<Piece> | undefined;
}

export interface GzipPiece extends Piece {
  /** Set on the first piece of a block. */
  readonly begins?: BlockStart;
}

/** A piece is begun at a block after this many stored bytes at the latest, so that a reader can remember the place. */
const SNAPSHOT_SPACING = 512 * 1024;

/** Inside a block, the inflater may have taken this many bytes more than it has used. */
const READ_AHEAD_BYTES = 8;

const missedGoal = (block: number): Error =>
  corrupt("gzip", block, "the data before this block does not have the CRC that was noted");

function checkArrival(here: BlockStart, goal: BlockStart): void {
  const isSameState = here.bit === goal.bit && here.crc === goal.crc && here.length % 2 ** 32 === goal.length;
  if (here.block !== goal.block || !isSameState) throw missedGoal(here.block);
}

/** The stored byte in or after which the next block must begin a piece of its own. */
function nextStop(block: number, { start, end, everyBlock }: Reading, goal: BlockStart | undefined): number {
  if (everyBlock) return 0;
  const latest = Math.min(goal?.block ?? Number.POSITIVE_INFINITY, block + SNAPSHOT_SPACING);
  if (block < start) return Math.min(start, latest);
  return block < end ? Math.min(end, latest) : latest;
}

/** The piece as a read from `start` gives it: empty if its block lies before that. */
export function fromStart(piece: GzipPiece, start: number): GzipPiece {
  return piece.block < start ? { ...piece, bytes: NOTHING, discarded: piece.bytes.length } : piece;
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
    const bytes = inflation.output;
    yield fromStart(
      isBlockStart ? { bytes, block, snapshot, begins: here } : { bytes, block },
      reading.start,
    );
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
  const { to, readyMembers } = bounds;
  let { from } = bounds;
  reading.findings.checked = true;
  do {
    const ready = from ? undefined : readyMembers?.(input);
    if (ready) {
      for (const piece of ready) yield fromStart(piece, reading.start);
      continue;
    }
    if (!from) yield* readHeader(input);
    const length = yield* inflateBlocks(input, reading, inflation, { from, to });
    if (length === undefined) return;
    yield* readTrailer(input, inflation.crc, length);
    from = undefined;
  } while (yield* findNextMember(input, reading));
  if (to) throw corrupt("gzip", input.position, "the data ends before a block that was noted");
}
