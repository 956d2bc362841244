import { isDamage } from "@x/channel/internal";
import { wholeReading } from "../../engine/decoder";
import { Input } from "../../engine/input";
import type { InflateExports } from "../../inflate/kernel-exports";
import { KernelInflation } from "../../inflate/kernel-inflation";
import { instantiate } from "../../kernel/kernel";
import type { Job, Output } from "../../threads/job";
import { type BlockStart, type GzipPiece, inflateMembers } from "./members";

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

/** Inflates members from the input's position on, up to the first that is cut off, faulty or too large. */
function inflateRun(
  input: Input,
  inflation: KernelInflation,
  everyBlock: boolean,
  output: Output,
): MemberRun {
  const reading = wholeReading({ single: true, everyBlock });
  const blocks: MemberRun["blocks"] = [];
  const start = input.position;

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
          const run = inflateRun(Input.of(chunk.subarray(at), at), inflation, everyBlock, output);
          if (run.members > 0) return run;
          at = guessHeader(chunk, at + 1);
        }
        return null;
      },
    };
  },
};
