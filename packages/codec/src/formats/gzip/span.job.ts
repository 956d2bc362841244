import { type Reading, wholeReading } from "../../engine/decoder";
import { corrupt } from "../../engine/faults";
import { Input } from "../../engine/input";
import type { Piece } from "../../engine/steps";
import type { InflateExports } from "../../inflate/kernel-exports";
import { KernelInflation } from "../../inflate/kernel-inflation";
import { instantiate } from "../../kernel/kernel";
import type { Job } from "../../threads/job";
import { inflateSpan, type Span } from "./span";

export interface SpanParams extends Span, Pick<Reading, "start" | "end" | "everyBlock"> {
  /** The stored position of the input. */
  readonly at: number;
  /** The most that the span may decode to. */
  readonly size: number;
}

export interface SpanInfo {
  /** Two numbers for each piece: its block's stored position, and where its bytes end in the output. */
  readonly marks: number[];
  /** The stored position at which decoding ended. After the last span, foreign bytes may follow. */
  readonly reached: number;
}

/** Inflates a span whole. It fails unless it arrives at the next checkpoint. */
export const gzipSpan: Job<SpanParams, SpanInfo> = {
  name: "gzipSpan",
  start(module) {
    const inflation = new KernelInflation(instantiate<InflateExports>(module));
    return {
      run(bytes, { at, size, first, next, ...changes }, output) {
        const marks: number[] = [];
        const input = Input.of(bytes, at);
        const reading = wholeReading({ ...changes, trailing: "ignore" });
        output.reserve(size);
        for (const step of inflateSpan(input, reading, inflation, { first, next })) {
          const piece = step as Piece; // With all its input at hand it asks for nothing.
          if (output.length + piece.bytes.length > size)
            throw corrupt("gzip", piece.block, "there is more data than noted");
          output.append(piece.bytes);
          if (marks.at(-2) === piece.block) marks[marks.length - 1] = output.length;
          else marks.push(piece.block, output.length);
        }
        return { marks, reached: input.position };
      },
    };
  },
};
