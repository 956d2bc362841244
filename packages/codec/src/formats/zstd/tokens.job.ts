import { instantiate } from "../../kernel/kernel";
import type { Job } from "../../threads/job";
import { FrameKernel, type ZstdExports } from "./frame-kernel";
import type { Tables } from "./tables";

export interface TokensParams {
  /** The tables in force before the first block. */
  readonly tables: Tables;
  /** Pairs of where a compressed block starts and ends in the input, without its header. */
  readonly bounds: number[];
  /** About how many bytes the tokens take. */
  readonly size: number;
}

/**
 * The length of each block's tokens in the output. Undefined if some block is damaged or unusual: the calling
 * thread then decodes them all by itself, so that the bytes and the error are those of one thread.
 */
export type TokensInfo = number[] | undefined;

/** Undoes the entropy coding of consecutive compressed blocks of one frame. */
export const zstdTokens: Job<TokensParams, TokensInfo> = {
  name: "zstdTokens",
  start(module) {
    const kernel = new FrameKernel(instantiate<ZstdExports>(module));
    return {
      run(input, { tables, bounds, size }, output) {
        const lengths: number[] = [];
        output.reserve(size);
        kernel.restore(tables);
        for (let i = 0; i < bounds.length; i += 2) {
          const tokens = kernel.tokenize(input.subarray(bounds[i], bounds[i + 1]));
          if (!tokens) return undefined;
          output.append(tokens);
          lengths.push(tokens.length);
        }
        return lengths;
      },
    };
  },
};
