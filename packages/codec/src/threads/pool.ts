// The threads that all readers and writers of a process share. The pool libraries on npm either serve
// only Node or need a script file to load, and a bundle of xio has no file beside it.
import { XioError } from "@x/channel";
import { startThread } from "#platform";
import type { Thread } from "../platform/contract";
import { type JobRequest, type JobResult, Output, runJob } from "./job";
import { READY, type Reply, type Request } from "./messages";
import script from "./thread.generated";

const IDLE_MS = 5000;
const LARGE_JOB = 2 * 2 ** 20;
const HUGE_JOB = 16 * 2 ** 20;

/**
 * How many jobs of `size` bytes one thread is given, so that it stays busy while the calling thread does a
 * job of its own. A reader has room for only a few large ones, and one of those must be left for its own thread.
 */
const mostPending = (size: number): number => (size < LARGE_JOB ? 3 : size < HUGE_JOB ? 2 : 1);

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
  readonly request: PoolRequest;
  resolve(reply: PoolReply): void;
  reject(error: unknown): void;
}

const members: Member[] = [];
/** Set where a policy forbids threads. Jobs then run on this one. */
let forbidden = false;

function runHere(request: PoolRequest): PoolReply {
  return { result: runJob(request, new Output(request.output)), input: request.input.buffer as ArrayBuffer };
}

/** One thread, and the jobs that were given to it. */
class Member {
  readonly pending: Pending[] = [];
  readonly started: Promise<Thread>;
  readonly #knownJobs = new Set<string>();
  /** Set once the thread is ready. Until then the buffers stay here, in case it never is. */
  #thread: Thread | undefined;
  #idle: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    const failure = (cause: unknown): void => this.#fail(cause);
    this.started = startThread(script, { message: (message) => void this.#receive(message), failure });
    this.started.then((thread) => thread.hold(this.pending.length > 0), failure);
  }

  get isReady(): boolean {
    return this.#thread !== undefined;
  }

  add(pending: Pending): void {
    clearTimeout(this.#idle);
    this.pending.push(pending);
    if (this.#thread) this.#send(this.#thread, pending.request);
    else this.started.then((thread) => thread.hold(true)).catch(() => {});
  }

  #send(thread: Thread, { job: { name }, module, input, params, output }: PoolRequest): void {
    const request: Request = {
      name,
      module: this.#knownJobs.has(name) ? undefined : module,
      input,
      params,
      output,
    };
    this.#knownJobs.add(name);
    thread.hold(true);
    thread.post(request, [input.buffer as ArrayBuffer, output]);
  }

  async #receive(message: unknown): Promise<void> {
    if (message === READY) {
      const thread = await this.started;
      try {
        for (const { request } of this.pending) this.#send(thread, request);
        this.#thread = thread;
      } catch (cause) {
        this.#fail(cause);
      }
      return this.#rest();
    }
    const { input, output, info, error } = message as Reply;
    const result = { output, info, error: error && new XioError(error.code, error.message) };
    this.pending.shift()?.resolve({ result, input });
    this.#rest();
  }

  #rest(): void {
    if (this.pending.length > 0) return;
    this.#thread?.hold(false);
    this.#idle = setTimeout(() => this.#retire(), IDLE_MS);
    this.#idle.unref?.();
  }

  #retire(): void {
    if (members.includes(this)) members.splice(members.indexOf(this), 1);
    this.started.then((thread) => thread.stop()).catch(() => {});
  }

  #fail(cause: unknown): void {
    this.#retire();
    forbidden ||= !this.#thread;
    for (const { request, resolve, reject } of this.pending.splice(0)) {
      if (this.#thread) reject(new Error(`a decoding thread died: ${(cause as Error).message}`, { cause }));
      else Promise.resolve(request).then(runHere).then(resolve, reject);
    }
  }
}

function leastBusy(threads: number): Member {
  if (members.length < threads && members.every((member) => member.pending.length > 0)) {
    members.push(new Member());
  }
  return members.slice(0, threads).reduce((a, b) => (b.pending.length < a.pending.length ? b : a));
}

const runOn = (member: Member, request: PoolRequest): Promise<PoolReply> =>
  new Promise((resolve, reject) => member.add({ request, resolve, reject }));

/** Starts the first thread, and settles when it no longer needs this one to get going. */
export async function warmUp(): Promise<void> {
  if (!forbidden && members.length === 0) members.push(new Member());
  await members[0]?.started.catch(() => {});
}

/** Runs a job on the least busy of the pool's first `threads` threads, which start as they are needed. */
export async function runOnPool(request: PoolRequest, threads: number): Promise<PoolReply> {
  return forbidden ? runHere(request) : runOn(leastBusy(threads), request);
}

/**
 * The same, but only if one of those threads is ready and has room for `size` more bytes; `request` is
 * made only then. Otherwise the caller does the job itself, which also fills the time that threads take to start.
 */
export function offerToPool(
  request: () => PoolRequest,
  threads: number,
  size: number,
): Promise<PoolReply> | undefined {
  if (forbidden) return undefined;
  const free = members
    .slice(0, threads)
    .filter((member) => member.isReady && member.pending.length < mostPending(size));
  if (free.length === 0) {
    // After a huge job of its own the caller is long in coming back, so the threads then grow faster.
    const wanted = Math.min(threads, 1 + members.length * (size < HUGE_JOB ? 1 : 3));
    while (members.length < wanted) members.push(new Member());
  }
  const [member] = free.sort((a, b) => a.pending.length - b.pending.length);
  return member && runOn(member, request());
}
