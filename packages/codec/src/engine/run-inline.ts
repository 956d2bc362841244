import { Output, runJob } from "../threads/job";
import { DRAIN, MORE, type Piece, type Steps } from "./steps";

/** Runs a decoder and its assignments on this thread. What is left is its pieces, and its calls for input. */
export function* runInline(steps: Steps): Generator<Piece | typeof MORE, void, void> {
  const output = new Output();
  for (const step of steps) {
    if (step === DRAIN) continue;
    if (step instanceof Promise) throw new TypeError("a synchronous decoder cannot wait");
    if (step === MORE || "bytes" in step) yield step;
    else {
      const { job, input = new Uint8Array(0) } = step;
      output.clear();
      const result = job ? runJob({ ...step, job, input }, output) : { output: output.bytes };
      yield* step.finish({ ...result, input });
    }
  }
}
