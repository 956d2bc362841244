// For tests: decodes as several threads would, but on this one and repeatably.
import { wholeReading } from "../../engine/decoder";
import { Input } from "../../engine/input";
import { type Assignment, DRAIN, MORE, type Piece, type Steps } from "../../engine/steps";
import { Output, runJob } from "../../threads/job";
import { decodeZstd } from "./decoder";

/** A source of repeatable choices. */
interface Dice {
  below(bound: number): number;
  pick<T>(items: readonly T[]): T;
}

/** All that a reader can tell of a read. */
export interface Outcome {
  readonly bytes: Buffer;
  /** The stored position and the decoded offset of each frame that gave bytes. */
  readonly frames: string;
  readonly error: string | undefined;
}

export interface Simulation {
  /** Without it there is one thread. */
  readonly chunkBytes?: number;
  /** Whether each optional job is run. By default two in three are. */
  readonly runsJob?: () => boolean;
  /** A file holds back a small frame that is damaged, and a stream does not. By default it is either. */
  readonly isFile?: boolean;
}

/** Runs the job now, if at all, and gives what finishes the assignment later. */
function start(assignment: Assignment, runsJob: () => boolean): () => Iterable<Piece> {
  const { job, isOptional } = assignment;
  const input = Uint8Array.from(assignment.input ?? []);
  const output = new Output();
  const isRun = job && (!isOptional || runsJob());
  const result = isRun ? runJob({ ...assignment, job, input }, output) : { output: output.bytes };
  return () => assignment.finish({ ...result, input });
}

/** Like the driver, it lets the decoder run some assignments ahead of their pieces. */
function* runAhead(steps: Steps, dice: Dice, runsJob: () => boolean): Generator<Piece | typeof MORE> {
  const queue: (() => Iterable<Piece>)[] = [];
  function* finishAllBut(count: number): Generator<Piece> {
    for (const finish of queue.splice(0, queue.length - count)) yield* finish();
  }
  try {
    for (;;) {
      let next: ReturnType<Steps["next"]>;
      try {
        next = steps.next();
      } catch (error) {
        yield* finishAllBut(0);
        throw error;
      }
      const step = next.value;
      if (step === MORE) yield step;
      else if (typeof step === "object" && "finish" in step) {
        queue.push(start(step, runsJob));
        yield* finishAllBut(dice.below(5));
      } else {
        yield* finishAllBut(0);
        if (next.done) return;
        if (step !== DRAIN) yield step as Piece;
      }
    }
  } finally {
    steps.return();
  }
}

/** Decodes `stored` as a file or a stream, which comes in chunks of any size. Only a coded error is an outcome. */
export function simulate(stored: Uint8Array, dice: Dice, simulation: Simulation = {}): Outcome {
  const { chunkBytes, runsJob = () => dice.below(3) > 0, isFile = dice.below(2) > 0 } = simulation;
  const sharing =
    chunkBytes === undefined ? {} : { parallel: true, lookahead: { chunkBytes, leastBytes: 0 } };
  const input = new Input(isFile ? stored.length : undefined);
  const largestChunk = 2 + (stored.length >> dice.pick([0, 0, 1, 2, 3, 6]));
  const steps = decodeZstd(input, wholeReading({ ...sharing, everyBlock: true }));

  const parts: Buffer[] = [];
  const frames = new Map<number, number>();
  let length = 0;
  let error: string | undefined;
  try {
    for (const step of runAhead(steps, dice, runsJob)) {
      if (step === MORE) {
        input.detach();
        const chunk = stored.subarray(input.filled, input.filled + 1 + dice.below(largestChunk));
        if (chunk.length > 0) input.push(chunk);
        else input.finish();
      } else if (step.bytes.length > 0) {
        if (!frames.has(step.block)) frames.set(step.block, length);
        parts.push(Buffer.from(step.bytes));
        length += step.bytes.length;
      }
    }
  } catch (thrown) {
    const { code, message } = thrown as Error & { code?: string };
    if (!code) throw thrown;
    error = `${code}: ${message}`;
  }
  return { bytes: Buffer.concat(parts), frames: [...frames].join(" "), error };
}
