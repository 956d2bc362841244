import { onAbort } from "../../waiting";
import { sharedMemory } from "./hosts";
import { Limit } from "./limit";

/** How often a gate looks for places that other threads have freed, and for readers that have paused. */
const TICK_MS = 10;
const TICKS_OF_A_PAUSE = 10;

/** A request, as the gate sees it. */
export interface Entrant {
  /** The most requests at once that its caller allows: the option `connections`. */
  readonly most: number;
  /** It was sent before. Its reader has waited longest, so it goes ahead of new ones. */
  readonly isRepeat: boolean;
  /** For how many ticks nobody has asked for its bytes; undefined while someone waits for them. */
  idleTicks: number | undefined;
  /** Its reader has paused while others wait. It must leave the gate. */
  giveWay(): void;
}

interface Waiter {
  readonly entrant: Entrant;
  admit(): void;
}

const gates = new Map<string, Gate>();

/**
 * Lets this thread's requests through to one origin, in order, as far as its limit allows. It can't
 * deadlock: a request that has a place is either being read, and so ends, or is made to give way.
 */
export class Gate {
  readonly limit: Limit;
  readonly #origin: string;
  readonly #isShared: boolean;
  readonly #inside = new Set<Entrant>();
  readonly #queue: Waiter[] = [];
  #timer?: ReturnType<typeof setInterval>;

  private constructor(origin: string) {
    const memory = sharedMemory();
    this.limit = new Limit(origin, memory);
    this.#origin = origin;
    this.#isShared = memory !== undefined;
  }

  /** It must be entered at once, since a gate that is not in use may be forgotten. */
  static of(origin: string): Gate {
    const gate = gates.get(origin) ?? new Gate(origin);
    gates.set(origin, gate);
    return gate;
  }

  /** Undefined if there was a place at once. Whoever gets one must `leave`. */
  enter(entrant: Entrant, signal: AbortSignal): Promise<void> | undefined {
    if (this.#queue.length > 0 || !this.limit.take(entrant.most)) return this.#waitForPlace(entrant, signal);
    this.#inside.add(entrant);
    this.#settle();
    return undefined;
  }

  /** It may be called twice. */
  leave(entrant: Entrant): void {
    if (!this.#inside.delete(entrant)) return;
    this.limit.giveBack();
    this.#settle();
  }

  #waitForPlace(entrant: Entrant, signal: AbortSignal): Promise<void> {
    const queue = this.#queue;
    return new Promise((resolve, reject) => {
      const waiter = {
        entrant,
        admit() {
          stopWatching();
          resolve();
        },
      };
      const firstNew = entrant.isRepeat ? queue.findIndex((other) => !other.entrant.isRepeat) : -1;
      queue.splice(firstNew < 0 ? queue.length : firstNew, 0, waiter);
      this.limit.countWaiting(1);
      const stopWatching = onAbort(signal, () => {
        queue.splice(queue.indexOf(waiter), 1);
        this.limit.countWaiting(-1);
        reject(signal.reason);
        this.#settle();
      });
      this.#settle();
    });
  }

  /** Admits those who fit, and keeps the timer and the gate itself only while they are needed. */
  #settle(): void {
    const queue = this.#queue;
    while (queue.length > 0 && this.limit.take(queue[0].entrant.most)) {
      const { entrant, admit } = queue.shift() as Waiter;
      this.limit.countWaiting(-1);
      this.#inside.add(entrant);
      admit();
    }
    const isInUse = queue.length > 0 || this.#inside.size > 0;
    // Another thread may begin to wait at any time, and only a look at the limit shows that.
    if (this.#isShared ? isInUse : queue.length > 0) {
      this.#timer ??= setInterval(() => this.#tick(), TICK_MS);
    } else {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }
    if (!isInUse && this.limit.most === Number.POSITIVE_INFINITY) gates.delete(this.#origin);
  }

  #tick(): void {
    this.#settle();
    if (!this.limit.isWanted) return;
    let paused: Entrant | undefined;
    for (const entrant of this.#inside) {
      if (entrant.idleTicks !== undefined && ++entrant.idleTicks >= TICKS_OF_A_PAUSE) paused ??= entrant;
    }
    paused?.giveWay();
  }
}
