// Runs jobs over lines on the pool and on this thread, and gives their results in order.

import jobScript from "../jobs.generated";
import { loadPool, Output, type Pool } from "../runtime";
import { type LinesFound, type LinesWork, lines, workOnLines } from "./lines.job";
import type { Search } from "./query";

/** Work on less than this is not worth a message. */
const LEAST_SENT = 128 * 1024;
/** With more results than this for each thread waiting, no more work is begun. */
const AHEAD_PER_THREAD = 4;
const NOTHING: Uint8Array = new Uint8Array(0);

export interface Assigned {
  readonly work: LinesWork;
  /** In a buffer of its own. */
  readonly input?: Uint8Array;
  readonly size: number;
}

export interface Done {
  readonly work: LinesWork;
  /** Both are lent until the next result is asked for. */
  readonly input: Uint8Array;
  readonly output: Uint8Array;
  readonly found: LinesFound | undefined;
}

export interface Crew {
  readonly threads: number;
  /** The other threads start once this many bytes have been assigned. */
  readonly startAfter: number;
  readonly search?: Search;
  /** Takes back the buffer of an input. */
  reuse?(buffer: ArrayBuffer): void;
}

interface Slot {
  done?: Done;
  readonly settled: Promise<unknown>;
}

/** It must be called before a read begins, since threads that started without these jobs are replaced. */
export const poolForLines = (): Promise<Pool> => loadPool(jobScript);

const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

/** A failure of `assignments` is thrown after the results of all before it. */
export async function* inOrder(
  assignments: AsyncIterator<Assigned, void, void> | Iterator<Assigned, void, void>,
  { threads, startAfter, search, reuse }: Crew,
): AsyncGenerator<Done, void, void> {
  const queue: Slot[] = [];
  const spareOutputs: ArrayBuffer[] = [];
  let pool: Pool | undefined;
  let assignedBytes = 0;

  function runHere({ work, input = NOTHING }: Assigned): Slot {
    const output = new Output(spareOutputs.pop());
    const found = workOnLines(input, work, output, search);
    return { done: { work, input, output: output.bytes, found }, settled: Promise.resolve() };
  }

  function send({ work, input = new Uint8Array(0), size }: Assigned): Slot | undefined {
    const { length } = input;
    const request = () => ({
      job: lines as never,
      input,
      params: work,
      output: spareOutputs.pop() ?? new ArrayBuffer(0),
    });
    // Each is as little work as a small block of a compressed file, whatever its size.
    const reply = size < LEAST_SENT ? undefined : pool?.offerToPool(request, threads - 1, 0);
    if (!reply) return undefined;
    const settled = reply.then(({ result, input: buffer }) => {
      if (result.error) throw result.error;
      slot.done = {
        work,
        input: new Uint8Array(buffer, 0, length),
        output: result.output,
        found: result.info as LinesFound | undefined,
      };
    });
    const slot: Slot = { settled };
    settled.catch(() => {}); // It is thrown in its turn.
    return slot;
  }

  async function begin(assigned: Assigned): Promise<void> {
    assignedBytes += assigned.size;
    if (!pool && threads > 1 && assignedBytes > startAfter) {
      pool = await poolForLines();
      await pool.warmUp();
    }
    const sent = send(assigned);
    queue.push(sent ?? runHere(assigned));
    // Timers, and the other threads' answers, need the event loop to run.
    if (!sent) await nextTurn();
  }

  type Coming = { assigned?: Assigned; failure?: { error: unknown } };
  async function pull(): Promise<Coming> {
    try {
      return { assigned: (await assignments.next()).value ?? undefined };
    } catch (error) {
      return { failure: { error } };
    }
  }

  let coming: Promise<Coming> | undefined;
  let end: Coming | undefined;
  try {
    while (!end || queue.length > 0) {
      const [oldest] = queue;
      if (oldest?.done) {
        queue.shift();
        yield oldest.done;
        spareOutputs.push(oldest.done.output.buffer as ArrayBuffer);
        reuse?.(oldest.done.input.buffer as ArrayBuffer);
      } else if (end || queue.length >= AHEAD_PER_THREAD * threads) await oldest.settled;
      else {
        coming ??= pull();
        // A slow pipe must not hold back a result that has come.
        const next = await (oldest ? Promise.race([coming, oldest.settled.then(() => undefined)]) : coming);
        if (!next) continue;
        coming = undefined;
        if (next.assigned) await begin(next.assigned);
        else end = next;
      }
    }
    if (end.failure) throw end.failure.error;
  } finally {
    // A job reads the file by its descriptor, which must not be closed under it.
    await Promise.allSettled(queue.map(({ settled }) => settled));
    const leaving = assignments.return?.();
    // One that waits for a slow pipe ends when the file is closed.
    if (coming) Promise.resolve(leaving).catch(() => {});
    else await leaving;
  }
}
