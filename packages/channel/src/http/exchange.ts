import { XioError } from "../error";
import { onAbort } from "../waiting";
import { networkFailure, Setback } from "./failures";
import type { Patience } from "./retries";
import type { FileRequest, Redirect, Reply, Transport } from "./transport";
import { Watchdog } from "./watchdog";

/** A way to a file, and how long to keep trying it. */
export interface Link extends Patience {
  transport: Transport;
}

/** One request and its answer. The time-out runs only while someone waits, so a slow reader is no stall. */
export class Exchange {
  response!: Reply;
  redirect?: Redirect;
  readonly #link: Link;
  readonly #controller = new AbortController();
  readonly #watchdog: Watchdog;
  #reader?: ReadableStreamDefaultReader<Uint8Array>;
  /** Chunks that were looked at, and that `next` has yet to give. */
  readonly #peeked: Uint8Array[] = [];
  #finished = false;
  /** Rejects the latest wait. Someone's `fetch` may ignore its signal, so that can't be left to it. */
  #interrupt?: (reason: unknown) => void;

  private constructor(link: Link) {
    const { timeout, transport } = link;
    this.#link = link;
    this.#watchdog = new Watchdog(timeout, () =>
      this.cancel(new Setback(0, `${transport.host} sent nothing for ${timeout / 1000} s`)),
    );
  }

  /** Resolves when the headers are in. The caller must `cancel` the result. */
  static async start(
    link: Link,
    request: Omit<FileRequest, "signal">,
    signal?: AbortSignal,
  ): Promise<Exchange> {
    signal?.throwIfAborted();
    const exchange = new Exchange(link);
    const sending = link.transport.send({ ...request, signal: exchange.#controller.signal });
    const stop = onAbort(signal, () => exchange.cancel(signal?.reason));
    const { response, redirect } = await exchange.#wait(sending, (error) => error).finally(stop);
    exchange.response = response;
    exchange.redirect = redirect;
    exchange.#reader = response.body?.getReader();
    return exchange;
  }

  /** The next bytes of the body, or null at its end. It runs for each chunk, so it adds no listener. */
  next(): Promise<Uint8Array | null> {
    const peeked = this.#peeked.shift();
    return peeked ? Promise.resolve(peeked) : this.#read();
  }

  /** The next `length` bytes of the body, or all that it has, as text. They are left for `next`. */
  async peekText(length: number): Promise<string> {
    const decoder = new TextDecoder();
    let text = "";
    for (let i = 0, left = length; left > 0; i++) {
      const chunk = this.#peeked[i] ?? (await this.#read());
      if (!chunk) break;
      this.#peeked[i] = chunk;
      text += decoder.decode(chunk.subarray(0, left), { stream: true });
      left -= chunk.length;
    }
    return text;
  }

  async #read(): Promise<Uint8Array | null> {
    if (!this.#reader) return null;
    const { done, value } = await this.#wait(this.#reader.read(), this.#bodyFailure);
    this.#finished ||= done;
    return done ? null : value;
  }

  /**
   * Drops the connection, unless the body was read to its end and the connection can be used again.
   * A call that waits, and any later one, rejects with `reason`.
   */
  cancel(reason?: unknown): void {
    this.#watchdog.stop();
    if (this.#finished) return;
    this.#finished = true;
    this.#controller.abort(reason);
    this.#interrupt?.(this.#controller.signal.reason);
    this.#reader?.cancel().catch(() => {});
  }

  readonly #bodyFailure = (error: unknown): unknown =>
    error instanceof XioError ? error : networkFailure(error, this.#link.transport.host, "body");

  #wait<T>(work: Promise<T>, explain: (error: unknown) => unknown): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#watchdog.begin();
      const fail = (reason: unknown): void => {
        this.#watchdog.stop();
        reject(reason);
      };
      this.#interrupt = fail;
      work.then(
        (value) => {
          this.#watchdog.end();
          resolve(value);
        },
        (error) => fail(explain(error)),
      );
      const { signal } = this.#controller;
      if (signal.aborted) fail(signal.reason);
    });
  }
}
