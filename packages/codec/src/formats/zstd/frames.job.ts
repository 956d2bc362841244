import { XioError } from "@x/channel";
import { describeError, type ErrorReport } from "@x/channel/internal";
import { Input } from "../../engine/input";
import type { Piece } from "../../engine/steps";
import { instantiate } from "../../kernel/kernel";
import type { Job } from "../../threads/job";
import { decodeFrame } from "./frame";
import { FrameKernel, type ZstdExports } from "./frame-kernel";

export interface FramesParams {
  /** The stored position of the input. */
  readonly at: number;
  /** The most that the frames can decode to. */
  readonly size: number;
}

export interface FramesInfo {
  /** Pairs of a frame's stored position and where its output starts. */
  readonly marks: number[];
  /** Not thrown, because the output before it needs its marks. */
  readonly fault?: ErrorReport;
}

/** Decodes whole frames. */
export const zstdFrames: Job<FramesParams, FramesInfo> = {
  name: "zstdFrames",
  start(module) {
    const kernel = new FrameKernel(instantiate<ZstdExports>(module));
    return {
      run(bytes, { at, size }, output) {
        const marks: number[] = [];
        output.reserve(size);
        try {
          for (const input = Input.of(bytes, at); input.available > 0; ) {
            marks.push(input.position, output.length);
            // With all its input at hand it yields only pieces.
            for (const step of decodeFrame(input, kernel)) output.append((step as Piece).bytes);
          }
        } catch (error) {
          if (!(error instanceof XioError)) throw error;
          return { marks, fault: describeError(error) };
        }
        return { marks };
      },
    };
  },
};
