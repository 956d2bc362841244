import { XioError } from "../error";
import { onAbort } from "../waiting";
import { noteServed } from "./connections/hosts";
import { Place } from "./connections/place";
import { networkFailure, Setback } from "./failures";
import type { Link } from "./retries";
import {
  type Admission,
  type Arrival,
  discard,
  type FileRequest,
  type Redirect,
  type Reply,
} from "./transport";
import { Watchdog } from "./watchdog";

/** A request, before it has a connection. `isRepeat` puts it ahead of new ones that wait for one. */
export type Asking = Omit<FileRequest, "signal" | "admission"> & { isRepeat?: boolean };

/** What `next` rejects with if the connection was given to another request while the reader paused. */
export const GAVE_WAY: unique symbol = Symbol("gave way");

/** One request and its answer. The time-out runs only while someone waits, so a slow reader is no stall. */
export class Exchange {
  response!: Reply;
  redirect?: Redirect;
  server?: Arrival["server"];
  /** Set by a reader that can ask for the rest. Otherwise a paused answer stays open, outside the limit. */
  canResume = false;
  readonly #link: Link;
  readonly #place: Place;
  readonly #controller = new AbortController();
  readonly #watchdog: Watchdog;
  #reader?: ReadableStreamDefaultReader<Uint8Array>;
  /** Chunks that were looked at, and that `next` has yet to give. */
  readonly #peeked: Uint8Array[] = [];
  #finished = false;
  /** Rejects the latest wait. Someone's `fetch` may ignore its signal, so that can't be left to it. */
  #interrupt?: (reason: unknown) => void;

  private constructor(link: Link, isRepeat: boolean) {
    const { timeout, transport } = link;
    this.#link = link;
    this.#place = new Place({
      most: link.connections,
      isRepeat,
      giveWay: () => (this.canResume ? this.cancel(GAVE_WAY) : this.#place.leave()),
    });
    this.#watchdog = new Watchdog(timeout, () =>
      this.cancel(new Setback(0, `${transport.host} sent nothing for ${timeout / 1000} s`)),
    );
  }

  /** Resolves when the headers are in. The caller must `cancel` the result. */
  static async start(
    link: Link,
    { isRepeat = false, ...request }: Asking,
    signal?: AbortSignal,
  ): Promise<Exchange> {
    signal?.throwIfAborted();
    const exchange = new Exchange(link, isRepeat);
    const stop = exchange.cancelOn(signal);
    try {
      await exchange.#send(request);
      return exchange;
    } catch (error) {
      if (error instanceof Setback) error.wasCrowdedOut = exchange.#place.wasCrowdedOut;
      exchange.#place.leave();
      throw error;
    } finally {
      stop();
    }
  }

  async #send(request: Omit<Asking, "isRepeat">): Promise<void> {
    const { transport } = this.#link;
    const { signal } = this.#controller;
    const admission: Admission = {
      // The wait for a connection is no silence of the server's.
      enter: (origin) => this.#untimed(this.#place.take(origin, signal)),
      report: (status) => this.#place.report(status),
    };
    // Sending is put off until `#wait` has started the time-out, which `enter` must be able to suspend.
    const sending = Promise.resolve().then(() => transport.send({ ...request, signal, admission }));
    // A `fetch` that ignores its signal may still answer, and nobody else would free that connection.
    sending.then((late) => signal.aborted && discard(late.response)).catch(() => {});
    const { response, redirect, server } = await this.#wait(sending, (error) => error);
    noteServed(transport.origin);
    this.response = response;
    this.redirect = redirect;
    this.server = server;
    this.#reader = response.body?.getReader();
  }

  #untimed(work: Promise<void> | undefined): Promise<void> | undefined {
    if (!work) return undefined;
    this.#watchdog.stop();
    return work.then(() => {
      this.#controller.signal.throwIfAborted();
      this.#watchdog.begin();
    });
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
    if (done) this.#place.leave();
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
    this.#place.leave();
  }

  /** Cancels with the signal's reason when it aborts, until the returned function is called. */
  cancelOn(signal: AbortSignal | undefined): () => void {
    return onAbort(signal, () => this.cancel(signal?.reason));
  }

  readonly #bodyFailure = (error: unknown): unknown =>
    error instanceof XioError ? error : networkFailure(error, this.#link.transport.host, "body");

  #wait<T>(work: Promise<T>, explain: (error: unknown) => unknown): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#watchdog.begin();
      this.#place.idleTicks = undefined;
      const fail = (reason: unknown): void => {
        this.#watchdog.stop();
        reject(reason);
      };
      this.#interrupt = fail;
      work.then(
        (value) => {
          this.#watchdog.end();
          this.#place.idleTicks = 0;
          resolve(value);
        },
        (error) => fail(explain(error)),
      );
      const { signal } = this.#controller;
      if (signal.aborted) fail(signal.reason);
    });
  }
}
