import { checkCount } from "../arguments";
import type { SourceOptions } from "../location";
import { sleep } from "../waiting";
import { Setback } from "./failures";
import { HttpError } from "./http-error";

const LONGEST_BACKOFF_MS = 20_000;
const LONGEST_RETRY_AFTER_MS = 300_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export type Patience = Required<Pick<SourceOptions, "timeout" | "retries" | "retryDelay">>;

export function patienceOf({ timeout = 30_000, retries = 5, retryDelay = 100 }: SourceOptions): Patience {
  if (timeout !== Number.POSITIVE_INFINITY) checkCount("timeout", timeout, 1);
  if (retries !== Number.POSITIVE_INFINITY) checkCount("retries", retries);
  checkCount("retryDelay", retryDelay);
  return { timeout: Math.min(timeout, LONGEST_TIMER_MS), retries, retryDelay };
}

/** Doubles with each failure in a row. `jitter`, from 0 to 1, adds up to half, so that workers drift apart. */
export function backoff(first: number, failures: number, jitter: number): number {
  const doubled = first * 2 ** Math.min(failures - 1, 32);
  return Math.min(doubled, Math.max(first, LONGEST_BACKOFF_MS)) * (1 + jitter / 2);
}

/** Counts the failures of one download since it last made progress. */
export class Retries {
  readonly #patience: Patience;
  #failures = 0;

  constructor(patience: Patience) {
    this.#patience = patience;
  }

  progress(): void {
    this.#failures = 0;
  }

  /** Waits until the next try is due, or throws if there is to be none. */
  async after(error: unknown, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    if (!(error instanceof Setback)) throw error;
    const { status, message, retryAfter } = error;
    if (++this.#failures > this.#patience.retries) {
      const tries = this.#failures === 1 ? "1 try" : `${this.#failures} tries`;
      throw new HttpError(status, `${message}; gave up after ${tries}`);
    }
    if (retryAfter > LONGEST_RETRY_AFTER_MS) {
      throw new HttpError(status, `${message}; it asks to try again in ${Math.ceil(retryAfter / 1000)} s`);
    }
    await sleep(retryAfter + backoff(this.#patience.retryDelay, this.#failures, Math.random()), signal);
  }
}
