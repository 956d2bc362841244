import { corrupt, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import { type Assignment, DRAIN, type Piece, type Steps } from "../../engine/steps";
import type { Kernel } from "../../kernel/kernel";
import { Output } from "../../threads/job";
import { ChunkDecoder, type ChunkExports, type ChunkShape, type DecodedChunk } from "./chunk-decoder";
import type { ChunksJob, ChunksParams } from "./chunks.job";

/** An assignment is made once its chunks may decode to this much, or are this many. */
const ASSIGNMENT_BYTES = 2 ** 20;
const ASSIGNMENT_ENTRIES = 1024;
const LARGEST_IDLE_INSTANCE = 10 * 2 ** 20;

export interface ChunkCodec<Exports extends ChunkExports = ChunkExports> {
  /** The format's name in messages. */
  readonly format: string;
  readonly kernel: Kernel<Exports>;
  /** What else than damage can make a chunk invalid, as a clause. */
  readonly otherCause?: string;
  /** Absent where chunks are never worth a thread. */
  readonly job?: ChunksJob;
}

export interface Chunk extends ChunkShape {
  /** The stored position of its frame or Hadoop block. */
  readonly block: number;
  /** Its stored length. */
  readonly length: number;
  /** Whether it may be decoded later, on any thread. */
  readonly isDeferred: boolean;
  /** Sees the decoded bytes, in the order of the chunks. */
  readonly observe?: (bytes: Uint8Array) => void;
}

type Entry = { readonly chunk: Chunk; readonly at: number } | (() => void);

/** Decodes chunks in order: at once, or gathered into assignments for the threads. */
export class ChunkQueue<Exports extends ChunkExports = ChunkExports> {
  /** The reader's own instance of the kernel. */
  readonly instance: Exports;
  readonly #input: Input;
  readonly #codec: ChunkCodec<Exports>;
  readonly #decoder: ChunkDecoder;
  readonly #stored = new Output();
  #entries: Entry[] = [];
  #room = 0;
  /** Whether any chunk may be undelivered. */
  #isBusy = false;

  constructor(input: Input, codec: ChunkCodec<Exports>) {
    this.#input = input;
    this.#codec = codec;
    this.instance = codec.kernel.acquire();
    this.#decoder = new ChunkDecoder(this.instance);
  }

  /** Runs the steps that fill the queue, delivers what is left in it even after a fault, and frees the kernel. */
  *run(steps: Steps): Steps {
    try {
      try {
        yield* steps;
      } catch (error) {
        yield* this.#drain();
        throw error;
      }
      yield* this.#drain();
    } finally {
      if (this.instance.memory.buffer.byteLength <= LARGEST_IDLE_INSTANCE)
        this.#codec.kernel.release(this.instance);
    }
  }

  /** As `Input.need`. A stream may keep it waiting, so what was gathered is sent off first. */
  *need(count: number): Steps<boolean> {
    if (this.#input.available < count && this.#input.size === undefined) yield* this.#send();
    return yield* this.#input.need(count);
  }

  /** Lends at least `count` bytes. */
  *demand(count: number): Steps<Uint8Array> {
    if (!(yield* this.need(count))) throw truncated(this.#codec.format, this.#input.filled);
    return this.#input.view;
  }

  /** Consumes the chunk at the input's position. If it is cut off, what is there is delivered first. */
  *add(chunk: Chunk): Steps {
    const input = this.#input;
    const isWhole = yield* this.need(chunk.length);
    const stored = input.view.subarray(0, chunk.length);
    if (isWhole && chunk.isDeferred && this.#codec.job) {
      this.#isBusy = true;
      this.#stored.append(stored);
      this.#room += chunk.room;
      this.#entries.push({ chunk, at: input.position });
      if (this.#room >= ASSIGNMENT_BYTES || this.#entries.length >= ASSIGNMENT_ENTRIES) yield* this.#send();
    } else {
      yield* this.#drain();
      const decoded = this.#decoder.decode(stored, chunk);
      yield* this.#deliver(chunk, input.position, { ...decoded, isSound: decoded.isSound || !isWhole });
      if (!isWhole) throw truncated(this.#codec.format, input.filled);
    }
    input.skip(chunk.length);
  }

  /** Calls `action`, which may throw, once all the chunks so far are delivered. */
  *afterwards(action: () => void): Steps {
    if (!this.#isBusy) action();
    else if (this.#entries.push(action) >= ASSIGNMENT_ENTRIES) yield* this.#send();
  }

  *#deliver(
    { block, observe }: Chunk,
    at: number,
    { bytes, isSound }: DecodedChunk,
  ): Generator<Piece, void, void> {
    observe?.(bytes);
    yield { bytes, block };
    if (isSound) return;
    const { format, otherCause } = this.#codec;
    throw corrupt(
      format,
      at,
      `the compressed bytes that start here are invalid${otherCause ? ` (or ${otherCause})` : ""}`,
    );
  }

  *#finish(entries: Entry[], output: Uint8Array, lengths: number[]): Iterable<Piece> {
    let index = 0;
    let start = 0;
    for (const entry of entries) {
      if (typeof entry === "function") entry();
      else {
        const length = lengths[index++];
        const bytes = output.subarray(start, length < 0 ? undefined : start + length);
        start += length;
        yield* this.#deliver(entry.chunk, entry.at, { bytes, isSound: length >= 0 });
      }
    }
  }

  *#send(): Steps {
    const entries = this.#entries;
    if (entries.length === 0) return;
    const chunks = entries.flatMap((entry) => (typeof entry === "function" ? [] : entry.chunk));
    const assignment: Assignment<ChunksParams, number[]> = {
      job: chunks.length > 0 ? this.#codec.job : undefined,
      module: this.#codec.kernel.module,
      input: this.#stored.bytes,
      params: chunks.map(({ length, room, isRaw }) => ({ length, room, isRaw })),
      block: chunks[0]?.block ?? this.#input.position,
      // Copies of both sides are held here, in the assignment and in the thread's kernel.
      size: 2 * (this.#room + this.#stored.length),
      finish: ({ output, info = [] }) => this.#finish(entries, output, info),
    };
    this.#entries = [];
    this.#room = 0;
    yield assignment;
    this.#stored.clear();
  }

  *#drain(): Steps {
    if (!this.#isBusy) return;
    yield* this.#send();
    yield DRAIN;
    this.#isBusy = false;
  }
}
