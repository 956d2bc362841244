import { checkCount, checkOptions } from "../arguments";
import { codedError } from "../errors";
import { checkKind } from "../typed-array";
import { allocateShared, isSharedBuffer, MAX_CAPACITY, READER_ASLEEP, WRITER_ASLEEP } from "./layout";
import { SharedQueue } from "./queue";
import { blockUntil, deadlineOf, waitUntil } from "./sleep";

/** How large a new `SharedRing` is. */
export interface SharedRingOptions {
  /** The number of bytes it holds, from 1 to 2^31 - 1. The default is 65,536. */
  capacity?: number;
}

function bufferFor(options: SharedRingOptions): SharedArrayBuffer {
  checkOptions(options, "{ capacity: 1024 }");
  // A posted ring or its buffer is never taken for options: the two threads would each have a ring.
  if (isSharedBuffer(options)) return options;
  if ("buffer" in options) return options.buffer as SharedArrayBuffer;
  const { capacity = 65536 } = options;
  checkCount("capacity", capacity, MAX_CAPACITY);
  if (capacity === 0) throw new RangeError("A SharedRing needs a capacity of at least 1");
  if (typeof SharedArrayBuffer === "undefined") {
    throw codedError(
      "ERR_UNSUPPORTED",
      "There is no SharedArrayBuffer: serve the page cross-origin isolated",
    );
  }
  return allocateShared(capacity);
}

function checkTurn(waiting: boolean, method: string): void {
  if (waiting) throw new TypeError(`An earlier ${method}() is still waiting: await it first`);
}

/** Throws unless `bytes` are bytes and it is this call's turn. */
function checkCall(bytes: Uint8Array, waiting: boolean, method: string): void {
  if (!(bytes instanceof Uint8Array)) checkKind(bytes, "Uint8Array");
  checkTurn(waiting, method);
}

/**
 * Carries bytes from one writer thread to one reader thread, without locks. `try…` calls never wait,
 * `…Sync` calls block the thread, and the rest return promises. Writing after `end` or `fail`, and
 * reading or writing after `cancel`, throws `ERR_CLOSED`.
 */
export class SharedRing {
  /** The memory that both threads use. It is all that `postMessage` sends of a ring. */
  readonly buffer: SharedArrayBuffer;
  readonly #queue: SharedQueue;
  #bytesWritten = 0;
  #writing = false;
  #reading = false;

  /** A new ring. The other thread gets it with `SharedRing.from`. */
  constructor(options: SharedRingOptions = {}) {
    this.buffer = bufferFor(options);
    this.#queue = new SharedQueue(this.buffer);
  }

  /** The ring that another thread sent through `postMessage` or `workerData`. */
  static from(posted: { readonly buffer: SharedArrayBuffer } | SharedArrayBuffer): SharedRing {
    const buffer = isSharedBuffer(posted) ? posted : posted?.buffer;
    return new SharedRing({ buffer } as SharedRingOptions);
  }

  /** The number of bytes it holds. */
  get capacity(): number {
    return this.#queue.capacity;
  }

  /** The number of bytes stored. The reader can count on at least this many. */
  get length(): number {
    return this.#queue.length;
  }

  /** The number of bytes that fit. The writer can count on at least this many. */
  get free(): number {
    return this.capacity - this.length;
  }

  /** Whether there is nothing to read just now. */
  get isEmpty(): boolean {
    return this.length === 0;
  }

  /** Whether nothing fits just now. */
  get isFull(): boolean {
    return this.length === this.capacity;
  }

  /** The bytes written through this object, which tells how far an aborted `write` came. */
  get bytesWritten(): number {
    return this.#bytesWritten;
  }

  /** Writes as many bytes as fit now, and returns how many. */
  tryWrite(bytes: Uint8Array): number {
    checkCall(bytes, this.#writing, "write");
    return this.#put(bytes, 0, 0);
  }

  /** Writes all the bytes at once, or returns false and writes none. More than `capacity` throws. */
  tryWriteAll(bytes: Uint8Array): boolean {
    checkCall(bytes, this.#writing, "write");
    checkCount("The number of bytes", bytes.length, this.capacity);
    return this.#put(bytes, 0, bytes.length) === bytes.length;
  }

  /** Blocks until all the bytes are written or `timeout` ms have passed, and returns how many are. */
  writeSync(bytes: Uint8Array, options?: { timeout?: number }): number {
    const deadline = deadlineOf(options?.timeout);
    const { header, canPut } = this.#queue;
    let done = this.tryWrite(bytes);
    while (done < bytes.length && blockUntil(header, WRITER_ASLEEP, canPut, deadline)) {
      done += this.#put(bytes, done, 0);
      if (deadline !== Infinity && performance.now() >= deadline) break;
    }
    return done;
  }

  /** Writes all the bytes, however many, as the reader makes room. Leave them unchanged until it settles. */
  async write(bytes: Uint8Array, options?: { signal?: AbortSignal }): Promise<void> {
    options?.signal?.throwIfAborted();
    const { length } = bytes;
    let done = this.tryWrite(bytes);
    this.#writing = true;
    try {
      while (done < length) {
        await waitUntil(this.#queue.header, WRITER_ASLEEP, this.#queue.canPut, options?.signal);
        if (bytes.length !== length)
          throw new TypeError("The bytes were transferred or resized during write()");
        done += this.#put(bytes, done, 0);
      }
    } finally {
      this.#writing = false;
    }
  }

  /** Reads what is there now, and returns how many bytes: perhaps 0, or `null` at the end. */
  tryRead(into: Uint8Array): number | null {
    checkCall(into, this.#reading, "read");
    return this.#queue.take(into, 1);
  }

  /** Fills `into`, or returns false and takes nothing; `null` at the end. An end midway is `ERR_TRUNCATED`. */
  tryReadAll(into: Uint8Array): boolean | null {
    checkCall(into, this.#reading, "read");
    checkCount("The number of bytes", into.length, this.capacity);
    const count = this.#queue.take(into, into.length);
    return count === null ? null : count === into.length;
  }

  /** Blocks until there are bytes, and returns how many it read: `null` at the end, 0 after `timeout` ms. */
  readSync(into: Uint8Array, options?: { timeout?: number }): number | null {
    const deadline = deadlineOf(options?.timeout);
    const count = this.tryRead(into);
    if (count !== 0 || into.length === 0) return count;
    blockUntil(this.#queue.header, READER_ASLEEP, this.#queue.canTake, deadline);
    return this.#queue.take(into, 1);
  }

  /** Waits until there are bytes, and gives how many it read, or `null` at the end. An abort takes none. */
  async read(into: Uint8Array, options?: { signal?: AbortSignal }): Promise<number | null> {
    options?.signal?.throwIfAborted();
    const count = this.tryRead(into);
    if (count !== 0 || into.length === 0) return count;
    this.#reading = true;
    try {
      await waitUntil(this.#queue.header, READER_ASLEEP, this.#queue.canTake, options?.signal);
      return this.#queue.take(into, 1);
    } finally {
      this.#reading = false;
    }
  }

  /** The writer is done: after the bytes stored, reads give `null`. Only the first `end` or `fail` counts. */
  end(): void {
    checkTurn(this.#writing, "write");
    this.#queue.end();
  }

  /**
   * After the bytes stored, reads throw an error with the reason's `message` and `code`, or with
   * `ERR_TRUNCATED` if it has no code. Any thread may call it, as when the writer's thread has died.
   */
  fail(reason?: unknown): void {
    this.#queue.fail(reason);
  }

  /** The reader wants no more: calls on both sides throw, even those now waiting. Any thread may call it. */
  cancel(): void {
    this.#queue.cancel();
  }

  /** The reader's side as a channel, whose `close` cancels. */
  channel(): Pick<SharedRing, "read"> & { close(): Promise<void> } {
    return { read: (into, options) => this.read(into, options), close: async () => this.cancel() };
  }

  /** The writer's side as a sink, whose `close` ends and whose `abort` fails. */
  sink(): Pick<SharedRing, "write"> & { close(): Promise<void>; abort(reason?: unknown): Promise<void> } {
    return {
      write: (bytes, options) => this.write(bytes, options),
      close: async () => this.end(),
      abort: async (reason) => this.fail(reason),
    };
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `SharedRing(${this.length}/${this.capacity})`;
  }

  #put(bytes: Uint8Array, start: number, least: number): number {
    const count = this.#queue.put(bytes, start, least);
    this.#bytesWritten += count;
    return count;
  }
}
