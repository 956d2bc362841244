import type { XioError } from "@x/channel";
import { reviveError } from "@x/channel/internal";
import { startThread } from "#platform";
import type { Thread } from "../platform/contract";
import { type Job, type JobRequest, type JobResult, Output, runJob } from "./job";
import { READY, type Reply, type Request } from "./messages";
import serveScript from "./thread.generated";

/** A thread that has had no job for this long is stopped, to give its memory back. */
const IDLE_MS = 5000;

/** The buffers of `input` and `output` are given away. */
export interface PoolRequest extends JobRequest {
  readonly output: ArrayBuffer;
}

export interface PoolReply {
  readonly result: JobResult<unknown>;
  /** The request's input buffer, for reuse. */
  readonly input: ArrayBuffer;
}

interface Pending {
  readonly script: number;
  readonly request: PoolRequest;
  resolve(reply: PoolReply): void;
  reject(error: unknown): void;
}

export interface PoolThreadEvents {
  /** The thread takes no more jobs: it was idle, it died, or it never started. */
  ended(): void;
  /** It never started. Its jobs are run on the calling thread. */
  refused(): void;
}

/** Runs a request on the calling thread, and answers as another thread would. */
export function runHere(request: PoolRequest): PoolReply {
  return { result: runJob(request, new Output(request.output)), input: request.input.buffer as ArrayBuffer };
}

function settleHere({ request, resolve, reject }: Pending): void {
  Promise.resolve(request).then(runHere).then(resolve, reject);
}

/** One thread of the pool, and the jobs that it has been given and not yet answered. */
export class PoolThread {
  /** Settles when the thread no longer needs the calling one to get going. */
  readonly started: Promise<Thread>;
  readonly #events: PoolThreadEvents;
  readonly #pending: Pending[] = [];
  /** The jobs whose kernels the thread has been sent. */
  readonly #knownJobs = new Set<Job>();
  /** Set once the thread is ready. Until then the buffers stay here, in case it never is. */
  #thread: Thread | undefined;
  #idleTimer: ReturnType<typeof setTimeout> | undefined;
  #isRetired = false;

  /** Starts a thread that can run the jobs of these job scripts. */
  constructor(jobScripts: readonly string[], events: PoolThreadEvents) {
    this.#events = events;
    const failure = (cause: unknown): void => this.#fail(cause);
    const source = `globalThis.jobScripts = [${jobScripts.join(",")}];${serveScript}`;
    this.started = startThread(source, { message: (message) => void this.#receive(message), failure });
    this.started.then((thread) => thread.hold(this.load > 0), failure);
  }

  get isReady(): boolean {
    return this.#thread !== undefined;
  }

  /** How many jobs it has yet to answer. */
  get load(): number {
    return this.#pending.length;
  }

  /** `script` is the index of the job script that holds the request's job. */
  run(script: number, request: PoolRequest): Promise<PoolReply> {
    return new Promise((resolve, reject) => {
      clearTimeout(this.#idleTimer);
      const pending = { script, request, resolve, reject };
      if (this.#thread) {
        this.#send(this.#thread, pending);
        this.#restIfIdle();
      } else {
        this.#pending.push(pending);
        this.started.then((thread) => thread.hold(true)).catch(() => {});
      }
    });
  }

  /** Stops the thread as soon as it has answered the jobs that it has. It must be given no more. */
  retire(): void {
    this.#isRetired = true;
    if (this.isReady) this.#restIfIdle();
  }

  #send(thread: Thread, pending: Pending): void {
    const { job, module, input, params, output } = pending.request;
    const request: Request = {
      script: pending.script,
      name: job.name,
      module: this.#knownJobs.has(job) ? undefined : module,
      input,
      params,
      output,
    };
    try {
      thread.post(request, [input.buffer as ArrayBuffer, output]);
    } catch {
      // It can't be cloned, as where a browser won't pass a kernel to a worker. Its buffers are still here.
      settleHere(pending);
      return;
    }
    this.#knownJobs.add(job);
    this.#pending.push(pending);
    thread.hold(true);
  }

  async #receive(message: unknown): Promise<void> {
    if (message === READY) this.#begin(await this.started);
    else this.#settle(message as Reply);
    this.#restIfIdle();
  }

  /** Sends the jobs that were given while the thread was starting. */
  #begin(thread: Thread): void {
    this.#thread = thread;
    for (const pending of this.#pending.splice(0)) this.#send(thread, pending);
  }

  #settle(reply: Reply): void {
    const pending = this.#pending.shift();
    if ("failure" in reply) {
      pending?.reject(reviveError(reply.failure));
      return;
    }
    const { input, output, info } = reply;
    const error = reply.error && (reviveError(reply.error) as XioError);
    pending?.resolve({ result: { output, info, error }, input });
  }

  #restIfIdle(): void {
    if (this.load > 0) return;
    this.#thread?.hold(false);
    clearTimeout(this.#idleTimer);
    if (this.#isRetired) {
      this.#stop();
      return;
    }
    this.#idleTimer = setTimeout(() => this.#stop(), IDLE_MS);
    this.#idleTimer.unref?.();
  }

  #stop(): void {
    this.#events.ended();
    this.started.then((thread) => thread.stop()).catch(() => {});
  }

  #fail(cause: unknown): void {
    this.#stop();
    if (!this.isReady) this.#events.refused();
    for (const pending of this.#pending.splice(0)) {
      if (this.isReady)
        pending.reject(new Error(`a thread of the pool died: ${(cause as Error).message}`, { cause }));
      else settleHere(pending);
    }
  }
}
