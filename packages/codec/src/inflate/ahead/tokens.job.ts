import { instantiate } from "../../kernel/kernel";
import type { Job } from "../../threads/job";
import { type InflateExports, STOPS } from "../kernel-exports";

/** A block that was guessed and turned into tokens. Bits count from the start of the chunk. */
export interface TokenBlock {
  readonly startBit: number;
  readonly endBit: number;
  /** `output-full` means that the tokens stop at `endBit`, inside the block. */
  readonly stop: "block-end" | "stream-end" | "output-full";
  /** Where its tokens end in the two streams. They start where those of the block before it end. */
  readonly sequences: number;
  readonly literals: number;
}

/** Searching costs more than inflating, so it gives up after this many bits. */
const LONGEST_SEARCH = 8 * 256 * 1024;
/** One call searches this many, since the engine swaps in optimised code only between calls. */
const SEARCH_STRETCH = 8 * 4096;
/** A wrong guess may be followed far before it fails, so only a few are. */
const MOST_WRONG_GUESSES = 4;
/** Blocks so small that there are more of them in a chunk cost more to describe than to inflate. */
const MOST_BLOCKS = 2048;

/** The first guess from `from` on; -1 if there is none. */
function search(kernel: InflateExports, from: number, chunkBits: number): number {
  const limit = Math.min(chunkBits, from + LONGEST_SEARCH);
  for (let bit = from; bit < limit; bit += SEARCH_STRETCH) {
    const found = kernel.findBlock(bit, Math.min(limit, bit + SEARCH_STRETCH));
    if (found >= 0) return found;
  }
  return -1;
}

/** Follows the blocks from a guess on, and guesses again after a fault or the end of a stream. */
function tokenize(kernel: InflateExports, chunkBits: number): TokenBlock[] {
  const blocks: TokenBlock[] = [];
  let wrongGuesses = 0;
  for (let bit = search(kernel, 0, chunkBits); bit >= 0 && blocks.length < MOST_BLOCKS; ) {
    const { sequences = 0, literals = 0 } = blocks.at(-1) ?? {};
    const stop = STOPS[kernel.tokenizeBlock(bit, sequences, literals)];
    if (stop === "needs-input") break;
    if (typeof stop === "object") {
      if (++wrongGuesses > MOST_WRONG_GUESSES) break;
      bit = search(kernel, bit + 1, chunkBits);
      continue;
    }
    const endBit = kernel.bitPosition();
    blocks.push({
      startBit: bit,
      endBit,
      stop,
      sequences: kernel.sequencesEnd(),
      literals: kernel.literalsEnd(),
    });
    if (stop === "output-full") break;
    bit = stop === "stream-end" ? search(kernel, endBit, chunkBits) : endBit;
  }
  return blocks;
}

/** Makes tokens of the blocks that it finds in any chunk of deflate data. Its output is the sequences, then the literals. */
export const deflateTokens: Job<undefined, TokenBlock[]> = {
  name: "deflateTokens",
  start(module) {
    const kernel = instantiate<InflateExports>(module);
    const { buffer } = kernel.memory;
    const input = new Uint8Array(buffer, kernel.INPUT.value, kernel.CHUNK_CAPACITY.value);
    return {
      run(chunk, _params, output) {
        input.set(chunk);
        kernel.setInput(chunk.length);
        const blocks = tokenize(kernel, chunk.length * 8);
        const { sequences = 0, literals = 0 } = blocks.at(-1) ?? {};
        output.reserve(sequences + literals);
        output.append(new Uint8Array(buffer, kernel.SEQUENCES.value, sequences));
        output.append(new Uint8Array(buffer, kernel.LITERALS.value, literals));
        return blocks;
      },
    };
  },
};
