/** Settles as `work` does, or rejects as soon as `signal` aborts. The work itself goes on. */
export function abortable<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = onAbort(signal, () => reject(signal.reason));
    work.then(resolve, reject).finally(stop);
  });
}

const listeners = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>();

/**
 * Calls `listener` when `signal` aborts, or now if it has, unless the returned function is called first.
 * A signal gets one real listener however many calls wait on it, because Node warns at eleven.
 */
export function onAbort(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (signal?.aborted) listener();
  if (!signal || signal.aborted) return () => {};
  const waiting = listeners.get(signal) ?? new Set();
  listeners.set(signal, waiting.add(listener));
  signal.addEventListener("abort", notify);
  return () => {
    waiting.delete(listener);
    if (waiting.size === 0) signal.removeEventListener("abort", notify);
  };
}

function notify(this: AbortSignal): void {
  for (const listener of listeners.get(this) ?? []) listener();
}

/** A signal that aborts as soon as any of `parents` does, or at `stop`, which also lets go of the parents. */
export function stoppable(...parents: (AbortSignal | undefined)[]): { signal: AbortSignal; stop(): void } {
  const controller = new AbortController();
  const detachers = parents.map((parent) => onAbort(parent, () => controller.abort(parent?.reason)));
  return {
    signal: controller.signal,
    stop() {
      for (const detach of detachers) detach();
      controller.abort(null);
    },
  };
}

/** Waits for `milliseconds`, or rejects as soon as `signal` aborts. */
export function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout>;
  const elapsed = new Promise<void>((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  });
  return abortable(elapsed, signal).finally(() => clearTimeout(timer));
}
