import { type PieceReader, type WaitOptions, XioError } from "@x/channel";
import { yieldToEventLoop } from "#platform";
import type { Decoder, Reading } from "./decoder";
import type { Feed } from "./feed";
import { Input } from "./input";
import { DRAIN, MORE, type Piece, type Steps, type Task } from "./steps";
import { type Running, type Spread, TaskRunner } from "./task-runner";

/**
 * For each thread, another task is planned while those that wait are within one of these bounds. Large
 * tasks get the shorter queue, since fresh memory costs more than the pauses that it would bridge.
 */
const QUEUE_BOUNDS = [
  { tasks: 4, bytes: 4 * 2 ** 20 },
  { tasks: 2, bytes: 24 * 2 ** 20 },
];
/** Only this much of a large chunk is copied to join what is left of the last. The rest is then borrowed. */
const BRIDGE_BYTES = 65536;
/** Decoding from memory never waits, so it makes way for timers this often. */
const LONGEST_TURN_MS = 25;

/** What the decoder gave that must wait for the tasks before it. */
type Held = Piece | typeof DRAIN | "end" | { error: unknown };

/** Runs a decoder: feeds it, runs its tasks ahead of the reader within bounds, and keeps all in order. */
export class Driver implements PieceReader {
  readonly #feed: Feed;
  readonly #input: Input;
  readonly #steps: Steps;
  readonly #spread: Spread;
  readonly #queue: Running[] = [];
  readonly #runner: TaskRunner;
  /** A task that no thread had room for. The decoder is not resumed, so its input stays valid. */
  #parked: Task | undefined;
  #delivering: { running: Running; pieces: Iterator<Piece> } | undefined;
  #held: Held | undefined;
  #bridged: { chunk: Uint8Array; start: number; end: number } | undefined;
  #waiting = false;
  #wake: (() => void) | undefined;
  #readFailure: { error: unknown } | undefined;
  #turnEnds = Date.now() + LONGEST_TURN_MS;
  #closing: Promise<void> | undefined;

  constructor(feed: Feed, decoder: Decoder, reading: Reading, spread: Spread) {
    this.#feed = feed;
    this.#input = new Input(feed.size);
    this.#steps = decoder(this.#input, reading);
    this.#spread = spread;
    this.#runner = new TaskRunner(spread, feed.size, () => this.#wake?.());
  }

  /** How far into the stored bytes the delivered pieces reach, roughly. */
  get stored(): number {
    return (this.#queue[0]?.task ?? this.#parked)?.block ?? this.#input.position;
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
      if (outcome === "wait") await this.#sleep(signal);
      else if (outcome === null || outcome?.bytes.length) return outcome;
    }
  }

  close(): Promise<void> {
    if (!this.#closing) {
      this.#abandon();
      this.#steps.return();
      this.#runner.close();
      this.#closing = this.#feed.close();
      this.#wake?.();
    }
    return this.#closing;
  }

  /** Does one thing that needs no waiting. Gives a piece, null at the end, or undefined to go on. */
  #advance(): Piece | null | "wait" | undefined {
    if (this.#delivering) return this.#deliver(this.#delivering.running, this.#delivering.pieces);
    const startable = this.#waiting ? undefined : this.#parked;
    if (startable) this.#admit(this.#runner.send(startable));
    if (this.#mayPlan()) return void this.#plan();
    const [head] = this.#queue;
    if (head?.failure) return void this.#fail(head.failure.error);
    if (head?.result) {
      const { task, result } = head;
      this.#queue.shift();
      // Inside a generator, so that a `finish` that throws at once is handled like one that throws later.
      const pieces = (function* (): Iterator<Piece> {
        yield* task.finish(result);
      })();
      this.#delivering = { running: head, pieces };
      return undefined;
    }
    if (startable && this.#parked) {
      // This thread has nothing else to do. The others' answers can arrive only between such tasks.
      if (this.#runner.isThreaded) this.#turnEnds = 0;
      return void this.#admit(this.#runner.runHere(startable));
    }
    const held = this.#held;
    if (head || !held) return "wait";
    if (held === "end") {
      if (this.#readFailure) throw this.#readFailure.error;
      return null;
    }
    if (held !== DRAIN && "error" in held) throw this.#explain(held.error);
    this.#held = undefined;
    return held === DRAIN ? undefined : held;
  }

  #deliver(running: Running, pieces: Iterator<Piece>): Piece | undefined {
    try {
      const { done, value } = pieces.next();
      if (!done) return value;
      this.#runner.recycle(running);
      this.#delivering = undefined;
    } catch (error) {
      this.#fail(error);
    }
    return undefined;
  }

  /** A failed read looks to the decoder like the end of the data, so that it gives all it has first. */
  #explain(error: unknown): unknown {
    const { code, cause } = error as XioError;
    const isDamage = code === "ERR_CORRUPT" && (cause as XioError | undefined)?.code !== "ERR_TRUNCATED";
    return this.#readFailure && !isDamage ? this.#readFailure.error : error;
  }

  #fail(error: unknown): void {
    this.#abandon();
    this.#held = { error };
  }

  #abandon(): void {
    this.#delivering?.pieces.return?.();
    if (this.#delivering) this.#runner.recycle(this.#delivering.running);
    this.#delivering = undefined;
    this.#queue.length = 0;
    this.#parked = undefined;
  }

  #admit(running: Running | undefined): void {
    if (!running) return;
    this.#parked = undefined;
    this.#queue.push(running);
  }

  #mayPlan(): boolean {
    if (this.#held || this.#waiting || this.#parked) return false;
    const last = this.#queue.at(-1);
    if (!last) return true;
    const { threads, aheadUntil } = this.#spread;
    if (!this.#runner.isThreaded || last.task.block >= aheadUntil) return false;
    const bytes = this.#queue.reduce((sum, { task }) => sum + task.size, 0);
    return QUEUE_BOUNDS.some(
      (most) => this.#queue.length < threads * most.tasks && bytes < threads * most.bytes,
    );
  }

  #plan(): void {
    try {
      const { done, value: step } = this.#steps.next();
      if (done) this.#held = "end";
      else if (step === MORE) this.#waitFor(this.#fill());
      else if (step instanceof Promise) this.#waitFor(step);
      else if (step === DRAIN || "bytes" in step) this.#held = step;
      else this.#park(step);
    } catch (error) {
      this.#held = { error };
    }
  }

  #park(task: Task): void {
    this.#parked = task;
    const starting = this.#runner.considerThreads(task);
    if (starting) this.#waitFor(starting);
  }

  async #fill(): Promise<void> {
    const input = this.#input;
    input.detach();
    try {
      const { filled, kept } = input;
      const bridged = this.#bridged;
      this.#bridged = undefined;
      if (bridged && bridged.end === filled && filled - kept >= bridged.start) {
        return input.replace(bridged.chunk.subarray(filled - kept - bridged.start));
      }
      const chunk = await this.#feed.read(filled);
      if (chunk && kept > 0 && kept <= BRIDGE_BYTES && chunk.length >= 2 * BRIDGE_BYTES) {
        this.#bridged = { chunk, start: filled, end: filled + BRIDGE_BYTES };
        return input.push(chunk.subarray(0, BRIDGE_BYTES));
      }
      if (chunk) return input.push(chunk);
    } catch (error) {
      this.#readFailure = { error };
    }
    input.finish();
  }

  #waitFor(promise: Promise<unknown>): void {
    this.#waiting = true;
    void promise.then(() => {
      this.#waiting = false;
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
