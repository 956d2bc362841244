/** A wait is timed from at most this long after it began. */
const GRACE_MS = 10;

/**
 * Calls `bark` when one wait has lasted `timeout` ms. A fast download waits thousands of times a second,
 * and a timer for each wait would slow it: so only those get one that are under way after a grace period.
 */
export class Watchdog {
  readonly #timeout: number;
  readonly #bark: () => void;
  #waiting = false;
  #grace?: ReturnType<typeof setTimeout>;
  #alarm?: ReturnType<typeof setTimeout>;

  constructor(timeout: number, bark: () => void) {
    this.#timeout = timeout;
    this.#bark = bark;
  }

  begin(): void {
    this.#waiting = true;
    this.#grace ??= setTimeout(() => {
      this.#grace = undefined;
      if (this.#waiting) this.#alarm ??= setTimeout(this.#bark, this.#timeout);
    }, GRACE_MS);
  }

  end(): void {
    this.#waiting = false;
    clearTimeout(this.#alarm);
    this.#alarm = undefined;
  }

  /** Ends the wait, and leaves no timer. */
  stop(): void {
    this.end();
    clearTimeout(this.#grace);
    this.#grace = undefined;
  }
}
