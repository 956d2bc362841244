// The threads that all readers and writers of a process share. The pool libraries on npm either serve
// only Node or need a script file to load, and a bundle of xio has no file beside it.
import codecScript from "../jobs.generated";
import { type PoolReply, type PoolRequest, PoolThread, runHere } from "./pool-thread";

export type { PoolReply, PoolRequest };

const LARGE_JOB = 2 * 2 ** 20;
const HUGE_JOB = 16 * 2 ** 20;

/**
 * How many jobs of `size` bytes one thread is given, so that it stays busy while the calling thread does a
 * job of its own. A reader has room for only a few large ones, and one of those must be left for its own thread.
 */
const mostPending = (size: number): number => (size < LARGE_JOB ? 3 : size < HUGE_JOB ? 2 : 1);

/**
 * Runs one package's jobs on the shared threads. Bad data is the `error` of a reply's result, and
 * whatever else a job throws rejects its promise.
 */
export interface Pool {
  /** Starts the first thread, and settles when it no longer needs this one to get going. */
  warmUp(): Promise<void>;
  /**
   * Runs a job on the least busy of the pool's first `threads` threads, which start as they are needed.
   * Where threads are forbidden it runs on this one.
   */
  runOnPool(request: PoolRequest, threads: number): Promise<PoolReply>;
  /**
   * The same, but only if one of those threads is ready and has room for `size` more bytes; `request` is
   * made only then. Otherwise the caller does the job itself, which also fills the time that threads take to start.
   */
  offerToPool(request: () => PoolRequest, threads: number, size: number): Promise<PoolReply> | undefined;
}

/** Each of `running` was started with all of these. */
const jobScripts: string[] = [];
const running: PoolThread[] = [];
/** Set where a policy forbids threads. Jobs then run on this one. */
let isForbidden = false;

function addThread(): void {
  const thread = new PoolThread(jobScripts, {
    ended() {
      if (running.includes(thread)) running.splice(running.indexOf(thread), 1);
    },
    refused() {
      isForbidden = true;
    },
  });
  running.push(thread);
}

const leastBusy = (threads: PoolThread[]): PoolThread => threads.reduce((a, b) => (b.load < a.load ? b : a));

async function warmUpFirst(): Promise<void> {
  if (!isForbidden && running.length === 0) addThread();
  await running[0]?.started.catch(() => {});
}

async function run(script: number, request: PoolRequest, threads: number): Promise<PoolReply> {
  if (isForbidden) return runHere(request);
  if (running.length < threads && running.every((thread) => thread.load > 0)) addThread();
  return leastBusy(running.slice(0, threads)).run(script, request);
}

/** A thread with room for a job of `size` bytes. If there is none, more are started for later jobs. */
function threadWithRoom(threads: number, size: number): PoolThread | undefined {
  if (isForbidden) return undefined;
  const free = running
    .slice(0, threads)
    .filter((thread) => thread.isReady && thread.load < mostPending(size));
  if (free.length > 0) return leastBusy(free);
  // After a huge job of its own the caller is long in coming back, so the threads then grow faster.
  const wanted = Math.min(threads, 1 + running.length * (size < HUGE_JOB ? 1 : 3));
  while (running.length < wanted) addThread();
  return undefined;
}

/**
 * The pool, for the jobs of a job script: the `jobs.generated` that the build makes of a package's
 * `*.job.ts` files. A Content-Security-Policy lets no code into a thread that is running, so the first
 * call with a script has the threads replaced. They first finish the jobs that they have.
 */
export function poolFor(jobScript: string): Pool {
  if (!jobScripts.includes(jobScript)) {
    jobScripts.push(jobScript);
    for (const thread of running.splice(0)) thread.retire();
  }
  const script = jobScripts.indexOf(jobScript);
  return {
    warmUp: warmUpFirst,
    runOnPool: (request, threads) => run(script, request, threads),
    offerToPool: (request, threads, size) => threadWithRoom(threads, size)?.run(script, request()),
  };
}

/** The pool for codec's own jobs. */
export const { warmUp, runOnPool, offerToPool } = poolFor(codecScript);
