import { CALLER_DECODES } from "#platform";
import { type Job, type JobResult, Output, runJob } from "../threads/job";
import type { offerToPool, PoolRequest } from "../threads/pool";
import { shelveBuffers, takeBuffer } from "./shelf";
import type { Task } from "./steps";

/** Threads start once jobs have given this much here, so small files and `head` start none. */
const INLINE_BYTES = 1.5 * 2 ** 20;
/** With this many stored bytes to come, they start as soon as more than the first task is sure to be wanted. */
const LARGE_READ = 8 * 2 ** 20;
const NOTHING: Uint8Array = new Uint8Array(0);

/** A task that has been started. It is over when it has a result or a failure. */
export interface Running {
  readonly task: Task;
  result?: JobResult<unknown>;
  failure?: { error: unknown };
}

/** How far a reader's tasks are spread. */
export interface Spread {
  readonly threads: number;
  /** Tasks for blocks from this stored byte on stay on this thread, and run only when their pieces are asked for. */
  readonly aheadUntil: number;
  /** Whether the reader means to take everything up to there, so that threads can start before the first task. */
  readonly takesAll: boolean;
}

/** Starts one reader's tasks, here or on the pool, in buffers that it uses again and again. */
export class TaskRunner {
  readonly #spread: Spread;
  readonly #size: number;
  readonly #wake: () => void;
  readonly #spareInputs: ArrayBuffer[] = [];
  readonly #spareOutputs: ArrayBuffer[] = [];
  #offer: typeof offerToPool | undefined;
  #inlineBytes = 0;
  #isThreaded = false;

  /** `size` is the stored size, if known. `wake` is called when another thread ends a task. */
  constructor(spread: Spread, size: number | undefined, wake: () => void) {
    this.#spread = spread;
    this.#size = size ?? 0;
    this.#wake = wake;
  }

  get isThreaded(): boolean {
    return this.#isThreaded;
  }

  /** Starts the threads if `task`, the next to run, shows that they will pay. Settles once they are starting. */
  considerThreads(task: Task): Promise<void> | undefined {
    const { threads, aheadUntil, takesAll } = this.#spread;
    if (this.#isThreaded || threads === 1 || !task.job || task.block >= aheadUntil) return undefined;
    const isLarge = Math.min(this.#size, aheadUntil) - task.block >= LARGE_READ;
    this.#isThreaded = this.#inlineBytes >= INLINE_BYTES || (isLarge && (takesAll || this.#inlineBytes > 0));
    return this.#isThreaded ? this.#loadPool() : undefined;
  }

  /** Starts a task on another thread, if it should run on one and one has room. */
  send(task: Task): Running | undefined {
    const { job } = task;
    if (!job) return { task, result: { output: NOTHING } };
    if (!this.#offer || task.block >= this.#spread.aheadUntil) return undefined;
    const request = (): PoolRequest => ({ ...task, job, ...this.#fill(task.input ?? NOTHING) });
    const reply = this.#offer(request, this.#spread.threads - Number(CALLER_DECODES), task.size);
    if (!reply) return undefined;
    const running: Running = { task };
    reply
      .then(({ result, input }) => {
        running.result = result;
        this.#spareInputs.push(input);
      })
      .catch((error) => {
        running.failure = { error };
      })
      .finally(this.#wake);
    return running;
  }

  /** Runs a task that `send` did not take. Such a task has a job. */
  runHere(task: Task): Running {
    const output = new Output(this.#spareOutputs.pop() ?? takeBuffer(task.size));
    try {
      const result = runJob({ ...task, job: task.job as Job, input: task.input ?? NOTHING }, output);
      this.#inlineBytes += output.length;
      return { task, result };
    } catch (error) {
      return { task, failure: { error } };
    }
  }

  /** Takes back the output of a task whose pieces have been delivered. */
  recycle({ task, result }: Running): void {
    if (task.job && result) this.#spareOutputs.push(result.output.buffer as ArrayBuffer);
  }

  /** Leaves the buffers to later readers. Those that are still at other threads are dropped. */
  close(): void {
    shelveBuffers(this.#spareOutputs.splice(0));
  }

  async #loadPool(): Promise<void> {
    // If its code can't be fetched, the tasks stay here.
    const pool = await import("../threads/pool").catch(() => undefined);
    if (!pool) return;
    this.#offer = CALLER_DECODES
      ? pool.offerToPool
      : (request, threads) => pool.runOnPool(request(), threads);
    await pool.warmUp();
  }

  #fill(bytes: Uint8Array): Pick<PoolRequest, "input" | "output"> {
    const old = this.#spareInputs.pop();
    const buffer =
      old && old.byteLength >= bytes.length ? old : new ArrayBuffer(Math.ceil(bytes.length * 1.25));
    const input = new Uint8Array(buffer, 0, bytes.length);
    input.set(bytes);
    return { input, output: this.#spareOutputs.pop() ?? new ArrayBuffer(0) };
  }
}
