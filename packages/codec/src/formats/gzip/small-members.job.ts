import { isDamage } from "@x/channel/internal";
import { wholeReading } from "../../engine/decoder";
import { Input } from "../../engine/input";
import type { InflationStop } from "../../inflate/inflation";
import type { InflateExports } from "../../inflate/kernel-exports";
import { KernelInflation } from "../../inflate/kernel-inflation";
import { instantiate } from "../../kernel/kernel";
import type { Job, Output } from "../../threads/job";
import { usualHeaderLength } from "./member";
import { type BlockStart, type GzipPiece, inflateMembers } from "./members";
import { TRAILER_BYTES, trailerMismatch } from "./trailer";

/** Members that follow each other, and are whole and sound. Positions count from the start of the chunk. */
export interface MemberRun {
  readonly start: number;
  readonly end: number;
  readonly members: number;
  /** The first block, or every block, each with the offset of its bytes in the output. */
  readonly blocks: (BlockStart & { readonly offset: number })[];
}

/** A member that would take the output past this is left to the reader. */
const MOST_OUTPUT = 8 * 2 ** 20;
/** A wrong guess may be followed far before it fails, so only a few are. */
const MOST_GUESSES = 4;

/** The first bytes of a member that is deflated, from `from` on; -1 if there are none. */
function guessHeader(chunk: Uint8Array, from: number): number {
  let at = chunk.indexOf(0x1f, from);
  while (at >= 0 && !(chunk[at + 1] === 0x8b && chunk[at + 2] === 8)) at = chunk.indexOf(0x1f, at + 1);
  return at;
}

/**
 * Inflates the member at the input's position without noting its blocks, which for a small one takes as long as the
 * inflating. False if its header is unusual or it is not whole and sound; the input and the output are then anywhere.
 */
function inflateUsual(chunk: Uint8Array, input: Input, inflation: KernelInflation, output: Output): boolean {
  const header = usualHeaderLength(chunk, input.position);
  if (header === 0) return false;
  const before = output.length;
  input.skip(header);
  inflation.begin();
  let stop: InflationStop;
  do {
    stop = inflation.run(input, Number.POSITIVE_INFINITY);
    if (output.length + inflation.output.length > MOST_OUTPUT) return false;
    output.append(inflation.output);
  } while (stop === "output-full");
  if (stop !== "stream-end" || input.available < TRAILER_BYTES) return false;
  const trailer = input.position;
  input.skip(TRAILER_BYTES);
  return !trailerMismatch(chunk, trailer, inflation.crc, output.length - before);
}

/** Inflates members from `start` on, up to the first that is cut off, faulty or too large. */
function inflateRun(
  chunk: Uint8Array,
  start: number,
  inflation: KernelInflation,
  everyBlock: boolean,
  output: Output,
): MemberRun {
  const input = Input.of(chunk.subarray(start), start);
  const reading = wholeReading({ single: true, everyBlock });
  const blocks: MemberRun["blocks"] = [];

  function inflateOne(): boolean {
    try {
      // With all its input at hand it yields only pieces.
      for (const { bytes, begins } of inflateMembers(input, reading, inflation) as Iterable<GzipPiece>) {
        if (output.length + bytes.length > MOST_OUTPUT) return false;
        if (begins && (everyBlock || blocks.length === 0)) blocks.push({ ...begins, offset: output.length });
        output.append(bytes);
      }
      return true;
    } catch (error) {
      if (isDamage(error)) return false;
      throw error;
    }
  }

  for (let members = 0; ; members++) {
    const [end, outputLength, blockCount] = [input.position, output.length, blocks.length];
    if (members > 0 && !everyBlock) {
      if (inflateUsual(chunk, input, inflation, output)) continue;
      input.seek(end);
      output.clear(outputLength);
    }
    if (inflateOne()) continue;
    output.clear(outputLength);
    return { start, end, members, blocks: blocks.slice(0, blockCount) };
  }
}

/** Inflates the whole gzip members in any chunk. Its parameter says whether every block is to be listed. */
export const smallMembers: Job<boolean, MemberRun | null> = {
  name: "smallMembers",
  start(module) {
    const inflation = new KernelInflation(instantiate<InflateExports>(module));
    return {
      run(chunk, everyBlock, output) {
        let at = guessHeader(chunk, 0);
        for (let guesses = 0; at >= 0 && guesses < MOST_GUESSES; guesses++) {
          const run = inflateRun(chunk, at, inflation, everyBlock, output);
          if (run.members > 0) return run;
          at = guessHeader(chunk, at + 1);
        }
        return null;
      },
    };
  },
};
