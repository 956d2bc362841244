import type { Reading } from "../../engine/decoder";
import type { Input } from "../../engine/input";
import type { Piece } from "../../engine/steps";
import type { Chunk, Shortcut } from "../../inflate/ahead/lookahead";
import { WINDOW } from "../../inflate/inflation";
import { type JobResult, Output, runJob } from "../../threads/job";
import { type MemberRun, smallMembers } from "./small-members.job";
import { packState } from "./state";

/** Data counts as small members if a chunk held this many, and they were no larger than this on average. */
const LEAST_MEMBERS = 2;
const LARGEST_AVERAGE = 64 * 1024;

interface Ready {
  /** The stored position of the chunk, from which those of `run` count. */
  readonly at: number;
  readonly run: MemberRun;
  readonly bytes: Uint8Array;
}

function* piecesOf({ at, run: { blocks }, bytes }: Ready): Generator<Piece> {
  for (const [i, start] of blocks.entries()) {
    const { block, offset, length } = start;
    const snapshot = (): Uint8Array =>
      packState({ ...start, window: bytes.subarray(offset - Math.min(length, WINDOW), offset) });
    yield { bytes: bytes.subarray(offset, blocks[i + 1]?.offset), block: at + block, snapshot };
  }
}

/**
 * Many small members, as in WARC files and appended logs, need no second stage: a thread inflates and checks them
 * whole. It has to guess where the first starts, so they are used only when the reader arrives at exactly that byte.
 */
export class SmallMembers implements Shortcut<boolean, MemberRun | null> {
  readonly job = smallMembers;
  readonly params: boolean;
  isSuitable = false;

  readonly #module: WebAssembly.Module | undefined;
  readonly #output = new Output();
  #ready: Ready | undefined;
  /** The members that were begun in the current chunk. */
  #members = 0;

  constructor({ everyBlock }: Reading, module: WebAssembly.Module | undefined) {
    this.params = everyBlock;
    this.#module = module;
  }

  *around(
    chunk: Chunk,
    result: JobResult<MemberRun | null> | undefined,
    inflate: Iterable<Piece>,
  ): Iterable<Piece> {
    // On this thread too, one piece for the chunk is much quicker than one for each member.
    const done = result && result.info === undefined ? this.#runHere(chunk) : result;
    this.#ready = done?.info ? { at: chunk.at, run: done.info, bytes: done.output } : undefined;
    this.#members = 0;
    yield* inflate;
    this.#ready = undefined;
    this.isSuitable = this.#members >= Math.max(LEAST_MEMBERS, chunk.bytes.length / LARGEST_AVERAGE);
  }

  /** At the start of each member: if ready members start there, moves the input past them and gives their pieces. */
  takeAt(input: Input): Iterable<Piece> | undefined {
    const ready = this.#ready;
    if (!ready || input.position !== ready.at + ready.run.start) {
      this.#members++;
      return undefined;
    }
    this.#members += ready.run.members;
    input.seek(ready.at + ready.run.end);
    return piecesOf(ready);
  }

  #runHere({ bytes }: Chunk): JobResult<MemberRun | null> {
    this.#output.clear();
    const request = { job: smallMembers, module: this.#module, input: bytes, params: this.params };
    return runJob(request, this.#output) as JobResult<MemberRun | null>;
  }
}
