import { XioError } from "@x/channel";
import { describeError, type ErrorReport } from "@x/channel/internal";
import { Input } from "../../engine/input";
import type { Piece } from "../../engine/steps";
import { instantiate } from "../../kernel/kernel";
import type { Job } from "../../threads/job";
import { isCheckedFirst } from "./checked-first";
import { decodeFrame } from "./frame";
import { FrameKernel, type ZstdExports } from "./frame-kernel";
import { parseFrameHeader } from "./headers";

export interface FramesParams {
  /** The stored position of the input. */
  readonly at: number;
  /** The most that the frames can decode to. */
  readonly size: number;
  /** Whether a small frame that fails gives no bytes, as in `checked-first.ts`. */
  readonly checksFirst: boolean;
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
      run(bytes, { at, size, checksFirst }, output) {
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
          const [frame, before] = marks.slice(-2);
          const header = checksFirst && parseFrameHeader(bytes, frame - at);
          if (header && isCheckedFirst(header)) output.clear(before);
          return { marks, fault: describeError(error) };
        }
        return { marks };
      },
    };
  },
};
