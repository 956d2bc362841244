import { XioError } from "../error";
import { abortable, onAbort } from "../waiting";
import { networkFailure, Setback } from "./failures";
import type { Patience } from "./retries";
import type { FileRequest, Transport } from "./transport";

/** A way to a file, and how long to keep trying it. */
export interface Link extends Patience {
  transport: Transport;
}

/** One request and its answer. The time-out runs only while someone waits, so a slow reader is no stall. */
export class Exchange {
  response!: Response;
  readonly #link: Link;
  readonly #controller = new AbortController();
  #reader?: ReadableStreamDefaultReader<Uint8Array>;
  #finished = false;

  private constructor(link: Link) {
    this.#link = link;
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
    exchange.response = await exchange.#wait(sending, signal);
    exchange.#reader = exchange.response.body?.getReader();
    return exchange;
  }

  /** The next bytes of the body, or null at its end. */
  async next(signal?: AbortSignal): Promise<Uint8Array | null> {
    if (!this.#reader) return null;
    const reading = this.#reader.read().catch((error) => {
      throw error instanceof XioError ? error : networkFailure(error, this.#link.transport.host, "body");
    });
    const { done, value } = await this.#wait(reading, signal);
    this.#finished = done;
    return done ? null : value;
  }

  /** Drops the connection, unless the body was read to its end and the connection can be used again. */
  cancel(): void {
    if (this.#finished) return;
    this.#finished = true;
    this.#reader?.cancel().catch(() => {});
    this.#controller.abort();
  }

  async #wait<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
    const { timeout, transport } = this.#link;
    const controller = this.#controller;
    const stalled = (): void =>
      controller.abort(new Setback(0, `${transport.host} sent nothing for ${timeout / 1000} s`));
    const timer = setTimeout(stalled, timeout);
    const stop = onAbort(signal, () => controller.abort(signal?.reason));
    try {
      // Someone's `fetch` may ignore its signal.
      return await abortable(work, controller.signal);
    } finally {
      clearTimeout(timer);
      stop();
    }
  }
}
