// Pool libraries own the worker's entry and share threads between jobs. Here a thread belongs to one run,
// holds its open file, and is ended in the middle of a split when another fails.
import { onAbort } from "@x/channel/internal";
import type { Split } from "../splits/split";
import { reviveError } from "./error-report";
import type { Setup } from "./messages";
import { progressCounter } from "./progress";
import type { TaskOptions } from "./task";
import { TaskThread, type ThreadEvents } from "./thread";

/** Results are boxed, so that one that has a `then` is not awaited. */
export type Results = AsyncGenerator<{ value: unknown }, void, void>;

/** Runs `splits` on `size` new threads, never more than `ahead` beyond the last result that was taken. */
export async function* runPool(
  setup: Setup,
  splits: Split[],
  size: number,
  ahead: number,
  options: TaskOptions,
): Results {
  const { signal, s3 } = options;
  const threads: TaskThread[] = [];
  const idle: TaskThread[] = [];
  const finished = new Map<number, { value: unknown }>();
  const count = progressCounter(splits, options);
  let [started, taken] = [0, 0];
  let failure: { error: unknown } | undefined;
  let stopping: Promise<unknown> | undefined;
  let wake = (): void => {};

  function stop(error?: unknown): void {
    if (stopping) return;
    failure = { error };
    stopping = Promise.all(threads.map((thread) => thread.stop()));
    wake();
  }

  function dispatch(): void {
    while (!stopping && idle.length > 0 && started < Math.min(splits.length, taken + ahead)) {
      idle.pop()?.run(splits[started], started++);
    }
  }

  const events: ThreadEvents = {
    idle(thread, result) {
      if (stopping) return;
      idle.push(thread);
      dispatch();
      if (!result) return;
      finished.set(result.index, { value: result.value });
      wake();
      try {
        count(result.index);
      } catch (error) {
        finished.clear();
        stop(error);
      }
    },
    warning(message) {
      try {
        options.onWarning?.(message);
      } catch (error) {
        stop(error);
      }
    },
    failure: (error, index) => stop(reviveError(error, index === undefined ? undefined : { splits, index })),
  };

  signal?.throwIfAborted();
  const unwatch = onAbort(signal, () => stop(signal?.reason));
  try {
    while (threads.length < size) threads.push(new TaskThread(setup, s3?.credentials, events));
    while (taken < splits.length) {
      signal?.throwIfAborted();
      const result = finished.get(taken);
      if (result) {
        finished.delete(taken++);
        dispatch();
        yield result;
      } else if (failure) throw failure.error;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    // Others may have done all the work. Node leaves files open if a thread is ended while it loads a module.
    await Promise.all(threads.map(({ started }) => started));
  } finally {
    unwatch();
    stop();
    await stopping;
  }
}
