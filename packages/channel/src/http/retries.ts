import { checkCount } from "../arguments";
import type { SourceOptions } from "../location";
import { sleep } from "../waiting";
import { hasServed } from "./connections/hosts";
import { Setback } from "./failures";
import { HttpError } from "./http-error";
import type { Transport } from "./transport";

const USUAL_RETRIES = 5;
/** By default an outage is waited out for so many times `retryDelay`, and for no longer than this. */
const OUTAGE_IN_DELAYS = 300;
const LONGEST_OUTAGE_MS = 30_000;
/** So many refusals in a row are put down to our own other requests. Any more are failures. */
const MOST_EXCUSED = 16;
const LONGEST_BACKOFF_MS = 20_000;
const LONGEST_RETRY_AFTER_MS = 300_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The options that say how hard a host is pressed, checked and with their defaults. */
export type Patience = Required<Pick<SourceOptions, "timeout" | "retryDelay" | "connections">> &
  Pick<SourceOptions, "retries" | "onRetry">;

/** A way to a file, and how long to keep trying it. */
export interface Link extends Patience {
  transport: Transport;
}

export function patienceOf(options: SourceOptions): Patience {
  const { timeout = 30_000, retries, retryDelay = 100, onRetry } = options;
  const { connections = Number.POSITIVE_INFINITY } = options;
  if (timeout !== Number.POSITIVE_INFINITY) checkCount("timeout", timeout, 1);
  if (retries !== undefined && retries !== Number.POSITIVE_INFINITY) checkCount("retries", retries);
  if (connections !== Number.POSITIVE_INFINITY) checkCount("connections", connections, 1);
  checkCount("retryDelay", retryDelay);
  if (onRetry !== undefined && typeof onRetry !== "function")
    throw new TypeError("onRetry must be a function");
  return { timeout: Math.min(timeout, LONGEST_TIMER_MS), retries, retryDelay, connections, onRetry };
}

/** Doubles with each failure in a row. `jitter`, from 0 to 1, adds up to half, so that workers drift apart. */
export function backoff(first: number, failures: number, jitter: number): number {
  const doubled = first * 2 ** Math.min(failures - 1, 32);
  return Math.min(doubled, Math.max(first, LONGEST_BACKOFF_MS)) * (1 + jitter / 2);
}

/** Counts the failures of one download since it last made progress. */
export class Retries {
  readonly #link: Link;
  readonly #isOpen: boolean;
  #failures = 0;
  #excused = 0;
  #firstFailureAt = 0;

  /** `isOpen` says that the file has been reached before. */
  constructor(link: Link, { isOpen = false }: { isOpen?: boolean } = {}) {
    this.#link = link;
    this.#isOpen = isOpen;
  }

  /** Whether the next try follows one that brought nothing. */
  get isRepeat(): boolean {
    return this.#failures + this.#excused > 0;
  }

  /** Whether the next try should go another way, if there is one: every second does, and a sole one. */
  get wantsAnotherWay(): boolean {
    return this.#failures > 0 && (this.#failures % 2 === 0 || this.#link.retries === 1);
  }

  progress(): void {
    this.#failures = 0;
    this.#excused = 0;
  }

  /** Waits until the next try is due, or throws if there is to be none. */
  async after(error: unknown, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    if (!(error instanceof Setback)) throw error;
    const { status, message, retryAfter } = error;
    const { retries, retryDelay, onRetry } = this.#link;
    if (error.isUnknownName && !this.#isKnown()) throw new HttpError(status, message);

    const isExcused = error.wasCrowdedOut && retries !== 0 && this.#excused < MOST_EXCUSED;
    if (isExcused) this.#excused++;
    else this.#countFailure(error);
    if (retryAfter > LONGEST_RETRY_AFTER_MS) {
      throw new HttpError(status, `${message}; it asks to try again in ${Math.ceil(retryAfter / 1000)} s`);
    }
    // The waits of an outage stop growing, so that its end is noticed soon.
    const step = retries === undefined ? Math.min(this.#failures, USUAL_RETRIES + 1) : this.#failures;
    const pause = isExcused ? retryDelay * Math.random() : backoff(retryDelay, step, Math.random());
    const delay = Math.round(retryAfter + pause);
    onRetry?.({ message, status, delay });
    await sleep(delay, signal);
  }

  #isKnown(): boolean {
    return this.#isOpen || hasServed(this.#link.transport.origin);
  }

  /** Throws if it was the last that is allowed. */
  #countFailure({ status, message }: Setback): void {
    const { retries, retryDelay } = this.#link;
    if (++this.#failures === 1) this.#firstFailureAt = performance.now();
    if (this.#failures <= (retries ?? USUAL_RETRIES)) return;
    const outage = Math.min(OUTAGE_IN_DELAYS * retryDelay, LONGEST_OUTAGE_MS);
    if (retries === undefined && this.#isKnown() && performance.now() - this.#firstFailureAt < outage) return;
    const tries = this.#failures + this.#excused;
    throw new HttpError(status, `${message}; gave up after ${tries === 1 ? "1 try" : `${tries} tries`}`);
  }
}

/** Runs `attempt` until it succeeds, fails for good, or has had all its tries. For work that keeps no progress. */
export async function withRetries<T>(
  link: Link,
  signal: AbortSignal | undefined,
  attempt: (retries: Retries) => Promise<T>,
): Promise<T> {
  for (const retries = new Retries(link); ; ) {
    try {
      return await attempt(retries);
    } catch (error) {
      await retries.after(error, signal);
    }
  }
}
