// How many requests one origin takes at once. The numbers lie in an array that threads can share.

/** A hash of the origin, by which its row is found in shared memory. 0 marks a free row. */
const KEY = 0;
/** Requests under way, and requests that wait for a place. */
const ACTIVE = 1;
const WAITING = 2;
/** The most requests at once; 0 until the host has pushed back. */
const MOST = 3;
/** Good answers since the limit last changed, and how many of them it takes to raise it. */
const ANSWERS = 4;
const NEEDED = 5;
/** 1 from a raise until the host has been seen to bear it. */
const ON_TRIAL = 6;
const ROW_LENGTH = 7;

const FEWEST_NEEDED = 8;
const MOST_NEEDED = 256;

/**
 * There is no limit until the host refuses a request while it serves others. Then the limit is the
 * number of those others, and every few good answers raise it by one. Each raise that is refused at once
 * doubles the wait for the next, so a host with a fixed limit is seldom bothered.
 *
 * Only the counts of requests must be exact. A race between threads over the rest costs one refusal.
 */
export class Limit {
  readonly #row: Int32Array;

  constructor(origin: string, memory?: SharedArrayBuffer) {
    this.#row = (memory && sharedRow(origin, memory)) ?? new Int32Array(ROW_LENGTH);
  }

  /** What the host is thought to take. */
  get most(): number {
    return Atomics.load(this.#row, MOST) || Number.POSITIVE_INFINITY;
  }

  /** Whether a request of any thread waits for a place. */
  get isWanted(): boolean {
    return Atomics.load(this.#row, WAITING) > 0;
  }

  countWaiting(change: 1 | -1): void {
    Atomics.add(this.#row, WAITING, change);
  }

  /** Takes a place, if one is free under both the host's limit and the caller's. */
  take(callersMost: number): boolean {
    for (;;) {
      const active = Atomics.load(this.#row, ACTIVE);
      if (active >= Math.min(this.most, callersMost)) return false;
      if (Atomics.compareExchange(this.#row, ACTIVE, active, active + 1) === active) return true;
    }
  }

  giveBack(): void {
    Atomics.sub(this.#row, ACTIVE, 1);
  }

  /** A request that has a place was refused as one too many. False if it was alone, so that fewer can't help. */
  lower(): boolean {
    const row = this.#row;
    const others = Atomics.load(row, ACTIVE) - 1;
    if (others < 1) return false;
    if (others >= this.most) return true;
    row[NEEDED] = row[ON_TRIAL] ? Math.min(2 * row[NEEDED], MOST_NEEDED) : FEWEST_NEEDED;
    this.#change(others, 0);
    return true;
  }

  /** A request was served. That says something of the limit only while the limit holds others back. */
  noteAnswer(): void {
    const row = this.#row;
    const { most } = this;
    if (!this.isWanted || Atomics.load(row, ACTIVE) < most) return;
    const answers = ++row[ANSWERS];
    if (row[ON_TRIAL] && answers > most) {
      row[ON_TRIAL] = 0;
      row[NEEDED] = FEWEST_NEEDED;
    }
    if (answers >= row[NEEDED]) this.#change(most + 1, 1);
  }

  #change(most: number, onTrial: 0 | 1): void {
    this.#row[ANSWERS] = 0;
    this.#row[ON_TRIAL] = onTrial;
    Atomics.store(this.#row, MOST, most);
  }
}

/** The origin's row, which the first thread to ask claims. Undefined if the memory is full. */
function sharedRow(origin: string, memory: SharedArrayBuffer): Int32Array | undefined {
  const cells = new Int32Array(memory);
  const key = hashOf(origin) || 1;
  for (let start = 0; start + ROW_LENGTH <= cells.length; start += ROW_LENGTH) {
    const found = Atomics.compareExchange(cells, start + KEY, 0, key);
    if (found === 0 || found === key) return cells.subarray(start, start + ROW_LENGTH);
  }
  return undefined;
}

/** FNV-1a. Two origins with one hash would only share a limit. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash;
}
