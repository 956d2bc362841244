import { type PieceReader, type WaitOptions, XioError } from "@x/channel";
import { yieldToEventLoop } from "#platform";
import type { Decoder, Reading } from "./decoder";
import { Dispatcher, type Running, type Threading } from "./dispatcher";
import type { Feed } from "./feed";
import { Input } from "./input";
import { Refill } from "./refill";
import { type Assignment, DRAIN, MORE, type Piece, type Steps } from "./steps";

/**
 * The decoder runs ahead of the reader while the queue, for each thread, is within one of these bounds. Large
 * assignments get the shorter queue: touching fresh memory for more of them costs more than it saves in waiting.
 */
const QUEUE_BOUNDS = [
  { assignments: 4, bytes: 4 * 2 ** 20 },
  { assignments: 2, bytes: 24 * 2 ** 20 },
];
/** Decoding from memory never waits for anything, so it lets timers and I/O run this often. */
const LONGEST_TURN_MS = 25;

/** Where the decoder stands. It is resumed only when it is `ready`, so in any other state its buffers stay valid. */
type DecoderState =
  | { readonly name: "ready" }
  /** It waits for stored bytes or a promise, or for the threads to start. */
  | { readonly name: "waiting" }
  /** It has an assignment that no thread has taken yet. */
  | { readonly name: "offering"; readonly assignment: Assignment }
  // The rest take effect when the queue is empty, which keeps everything in order.
  | { readonly name: "holding"; readonly piece: Piece }
  | { readonly name: "draining" }
  | { readonly name: "ended" }
  | { readonly name: "failed"; readonly error: unknown };

const READY: DecoderState = { name: "ready" };

/** What one step of the driver led to: a piece, the end, nothing to do until it is woken, or more to do. */
type Outcome = Piece | "end" | "wait" | "go on";

/** A finished assignment, and those of its pieces that the reader has not had yet. */
interface Delivery {
  readonly running: Running;
  readonly pieces: Iterator<Piece>;
}

/** Runs a decoder: feeds it, runs its assignments ahead of the reader within bounds, and keeps all in order. */
export class Driver implements PieceReader {
  readonly #feed: Feed;
  readonly #input: Input;
  readonly #refill: Refill;
  readonly #steps: Steps;
  readonly #threading: Threading;
  readonly #dispatcher: Dispatcher;
  readonly #onPiece: Reading["onPiece"];
  /** The assignments that have been started and not yet delivered, oldest first. */
  readonly #queue: Running[] = [];
  #state: DecoderState = READY;
  #delivery: Delivery | undefined;
  /** Where the input of the latest delivery ends. */
  #deliveryEnd = 0;
  #wake: (() => void) | undefined;
  #turnEnds = Date.now() + LONGEST_TURN_MS;
  #closing: Promise<void> | undefined;

  constructor(feed: Feed, decoder: Decoder, reading: Reading, threading: Threading) {
    this.#onPiece = reading.onPiece;
    this.#feed = feed;
    this.#input = new Input(feed.size);
    this.#refill = new Refill(feed, this.#input);
    this.#steps = decoder(this.#input, reading);
    this.#threading = threading;
    this.#dispatcher = new Dispatcher(threading, feed.size, () => this.#wake?.());
  }

  /** A stored position that the delivered pieces reach no further than. */
  get stored(): number {
    const offered = this.#state.name === "offering" ? this.#state.assignment : undefined;
    const next = (this.#queue[0]?.assignment ?? offered)?.block ?? this.#input.position;
    // A decoder that has not been resumed may still stand at the start of the assignment that is being delivered.
    return Math.max(next, this.#deliveryEnd);
  }

  async next(options?: WaitOptions): Promise<Piece | null> {
    for (const signal = options?.signal; ; ) {
      if (Date.now() > this.#turnEnds) {
        await yieldToEventLoop();
        this.#turnEnds = Date.now() + LONGEST_TURN_MS;
      }
      if (this.#closing) throw new XioError("ERR_CLOSED", "the reader is closed");
      signal?.throwIfAborted();
      const outcome = this.#advance();
      if (outcome === "end") return null;
      if (outcome === "wait") await this.#sleep(signal);
      else if (outcome !== "go on" && outcome.bytes.length > 0) return outcome;
    }
  }

  close(): Promise<void> {
    if (!this.#closing) {
      this.#stop({ name: "ended" });
      this.#steps.return();
      this.#dispatcher.close();
      this.#closing = this.#feed.close();
      this.#wake?.();
    }
    return this.#closing;
  }

  /** Does the most urgent thing that needs no waiting. */
  #advance(): Outcome {
    if (this.#delivery) return this.#deliver(this.#delivery);

    // Other threads get their work before the reader gets a piece, so that they are busy while it uses that.
    if (this.#state.name === "offering") this.#enqueue(this.#dispatcher.send(this.#state.assignment));
    if (this.#state.name === "ready" && this.#hasRoom()) return this.#resumeDecoder();

    const [oldest] = this.#queue;
    if (oldest?.result || oldest?.failure) return this.#beginDelivery(oldest);
    if (this.#state.name === "offering") return this.#runHere(this.#state.assignment);
    return oldest ? "wait" : this.#afterQueue(this.#state);
  }

  /** What a state comes to once all the assignments before it are delivered. */
  #afterQueue(state: DecoderState): Outcome {
    switch (state.name) {
      case "holding":
        this.#state = READY;
        return this.#give(state.piece);
      case "draining":
        this.#state = READY;
        return "go on";
      case "ended":
        if (this.#refill.failure) throw this.#refill.failure.error;
        return "end";
      case "failed":
        throw this.#causeOf(state.error);
      default:
        return "wait";
    }
  }

  #hasRoom(): boolean {
    const newest = this.#queue.at(-1);
    if (!newest) return true;
    const { threads, aheadUntil } = this.#threading;
    if (!this.#dispatcher.isThreaded || newest.assignment.block >= aheadUntil) return false;
    const bytes = this.#queue.reduce((sum, { assignment }) => sum + assignment.size, 0);
    return QUEUE_BOUNDS.some(
      (most) => this.#queue.length < threads * most.assignments && bytes < threads * most.bytes,
    );
  }

  #resumeDecoder(): Outcome {
    try {
      const { done, value: step } = this.#steps.next();
      if (done) this.#state = { name: "ended" };
      else if (step === MORE) this.#waitFor(this.#refill.next(), READY);
      else if (step instanceof Promise) this.#waitFor(step, READY);
      else if (step === DRAIN) this.#state = { name: "draining" };
      else if ("bytes" in step) this.#state = { name: "holding", piece: step };
      else this.#offer(step);
    } catch (error) {
      this.#state = { name: "failed", error };
    }
    return "go on";
  }

  #offer(assignment: Assignment): void {
    const offering: DecoderState = { name: "offering", assignment };
    const threadsStarting = this.#dispatcher.considerThreads(assignment);
    if (threadsStarting) this.#waitFor(threadsStarting, offering);
    else this.#state = offering;
  }

  /** Takes note that the offered assignment was started, if it was. */
  #enqueue(running: Running | undefined): void {
    if (!running) return;
    this.#queue.push(running);
    this.#state = READY;
  }

  /** No other thread has room for the assignment, and this one has nothing else to do. */
  #runHere(assignment: Assignment): Outcome {
    this.#takeTurn();
    this.#enqueue(this.#dispatcher.runHere(assignment));
    return "go on";
  }

  /** The other threads' answers arrive through the event loop, so it must run between this thread's own work. */
  #takeTurn(): void {
    if (this.#dispatcher.isThreaded) this.#turnEnds = 0;
  }

  #beginDelivery(running: Running): Outcome {
    const { assignment, result, failure } = running;
    // Inside a generator, so that a `finish` that throws at once is handled like one that throws later.
    function* pieces(): Iterator<Piece> {
      if (!result) throw failure?.error;
      yield* assignment.finish(result);
    }
    // The job may have been left to `finish`, so this thread can be as busy as with one of its own.
    if (assignment.isOptional) this.#takeTurn();
    this.#queue.shift();
    this.#deliveryEnd = assignment.block + (assignment.input?.length ?? 0);
    this.#delivery = { running, pieces: pieces() };
    return "go on";
  }

  #deliver({ running, pieces }: Delivery): Outcome {
    try {
      const { done, value } = pieces.next();
      if (!done) return this.#give(value);
      this.#dispatcher.recycle(running);
      this.#delivery = undefined;
    } catch (error) {
      this.#stop({ name: "failed", error });
    }
    return "go on";
  }

  #give(piece: Piece): Piece {
    this.#onPiece?.(piece);
    // A pipe gives little at a time, and only when the event loop runs, so it would starve the other threads.
    if (this.#state.name === "waiting") this.#takeTurn();
    return piece;
  }

  /** Drops all that was started, and leaves the decoder in a state from which it is never resumed. */
  #stop(state: DecoderState): void {
    this.#delivery?.pieces.return?.();
    if (this.#delivery) this.#dispatcher.recycle(this.#delivery.running);
    this.#delivery = undefined;
    this.#queue.length = 0;
    this.#state = state;
  }

  /** After a failed read the decoder complains of data that is cut off. Only real damage before it is reported instead. */
  #causeOf(error: unknown): unknown {
    const { code, cause } = error as XioError;
    const isDamage = code === "ERR_CORRUPT" && (cause as XioError | undefined)?.code !== "ERR_TRUNCATED";
    return this.#refill.failure && !isDamage ? this.#refill.failure.error : error;
  }

  #waitFor(promise: Promise<unknown>, then: DecoderState): void {
    this.#state = { name: "waiting" };
    void promise.then(() => {
      // An earlier assignment may have failed in the meantime.
      if (this.#state.name === "waiting") this.#state = then;
      this.#wake?.();
    });
  }

  #sleep(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      this.#wake = wake;
      signal?.addEventListener("abort", wake);
    });
  }
}
