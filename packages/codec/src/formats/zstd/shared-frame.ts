// Shares the work on one large frame among threads. Its blocks are gathered into stretches, whose tokens
// any thread can make. This thread executes the tokens in order, and decodes the stretches that no other took.
import type { Lookahead } from "../../engine/decoder";
import type { Input } from "../../engine/input";
import { type Assignment, DRAIN, type Steps } from "../../engine/steps";
import { Output } from "../../threads/job";
import type { Sharing } from "./frame";
import type { FrameKernel } from "./frame-kernel";
import { BLOCK_HEADER_BYTES, type BlockHeader, COMPRESSED, demand, RAW } from "./headers";
import { outlineOf } from "./outline";
import { decodeStretch, type Entry, type Stretch } from "./stretch";
import { copyOf, NO_TABLES, type Tables, tablesAfter } from "./tables";
import { type TokensInfo, type TokensParams, zstdTokens } from "./tokens.job";

export const LOOKAHEAD: Lookahead = { chunkBytes: 512 * 1024, leastBytes: 8 * 2 ** 20 };

/** A few stored bytes can stand for many sequences or blocks, so these end a stretch too. */
const MOST_TOKEN_BYTES = 1.75 * 2 ** 20;
const MOST_ENTRIES = 1024;
/** The sizes in the kernel's `tokens.as.ts`, for planning. */
const TOKEN_HEADER_BYTES = 36;
const SEQUENCE_BYTES = 12;
/** A stream is asked for this many stretches at a time, since each wait for it cuts one short. */
const WISHED_STRETCHES = 2;

export interface SharedFrameOptions {
  readonly kernel: FrameKernel;
  readonly module: WebAssembly.Module;
  readonly chunkBytes: number;
  /** The stored position before which the read has not proved large enough for threads. */
  readonly from: number;
  /** Where the split ends, or Infinity. The frame starts before that. */
  readonly end: number;
}

/** Gathers one frame's blocks into stretches, and offers each as an assignment. */
export class SharedFrame implements Sharing {
  readonly #input: Input;
  readonly #options: SharedFrameOptions;
  readonly #frame: number;
  /** The tables in force after the last block that was read. They may borrow from the stretch that is being gathered. */
  #tables = NO_TABLES;
  /** Whether the kernel is left to the stretches, of which some may not have had their turn yet. */
  #isSharing = false;

  // The stretch that is being gathered.
  #tablesBefore: Tables = NO_TABLES;
  #entries: Entry[] = [];
  /** The bytes of the entries, and then what has come of the next block. */
  readonly #stored = new Output();
  #tokenBytes = 0;

  /** `input` stands at the start of the frame. */
  constructor(input: Input, options: SharedFrameOptions) {
    this.#input = input;
    this.#options = options;
    this.#frame = input.position;
  }

  takes({ type }: BlockHeader): boolean {
    // A frame's start is not shared: its first bytes come sooner so, and a short frame gains nothing.
    const { from, chunkBytes } = this.#options;
    const isDue = this.#input.position >= Math.max(from, this.#frame + chunkBytes);
    return this.#isSharing || (isDue && type === COMPRESSED);
  }

  noteCompressed(block: Uint8Array): void {
    this.#tables = copyOf(tablesAfter(this.#tables, block, outlineOf(block)));
  }

  *gather({ type, size, stored }: BlockHeader, position: number): Steps {
    const input = this.#input;
    if (!this.#isSharing) yield* this.#begin();
    let left = stored;
    do {
      if (left > 0 && input.available === 0) yield* this.#beforeWaiting();
      const part = (yield* demand(input, Math.min(left, 1))).subarray(0, left);
      this.#stored.append(part);
      input.skip(part.length);
      if (type === RAW) this.#add(type, left, position);
      left -= part.length;
    } while (left > 0);
    if (type !== RAW) this.#add(type, size, position);

    if (!this.#isFull) {
      if (input.available < BLOCK_HEADER_BYTES) yield* this.#beforeWaiting();
    } else if (this.#tokenBytes > 0) {
      yield* this.#offer();
    } else {
      // Data that did not compress is decoded without gathering, which spares a copy.
      yield* this.settle();
    }
  }

  *settle(): Steps {
    if (!this.#isSharing) return;
    this.#isSharing = false;
    yield* this.#offer();
    yield DRAIN;
    this.#options.kernel.restore(this.#tables);
  }

  /** The number of bytes in the entries so far. */
  get #length(): number {
    return this.#entries.at(-1)?.end ?? 0;
  }

  get #isFull(): boolean {
    return (
      this.#length >= this.#options.chunkBytes ||
      this.#tokenBytes >= MOST_TOKEN_BYTES ||
      this.#entries.length >= MOST_ENTRIES
    );
  }

  *#begin(): Steps {
    const { kernel, chunkBytes } = this.#options;
    yield { bytes: kernel.take(), block: this.#frame };
    this.#input.wish = WISHED_STRETCHES * chunkBytes;
    this.#tablesBefore = this.#tables;
    this.#isSharing = true;
  }

  /** Makes an entry of the bytes that follow those of the last. */
  #add(type: number, size: number, position: number): void {
    const start = this.#length;
    this.#entries.push({ type, size, position, start, end: this.#stored.length });
    if (type !== COMPRESSED) return;
    const block = this.#stored.bytes.subarray(start);
    const outline = outlineOf(block);
    this.#tables = tablesAfter(this.#tables, block, outline);
    this.#tokenBytes += TOKEN_HEADER_BYTES + outline.literals + outline.sequences * SEQUENCE_BYTES;
  }

  /** A live stream may be silent for long, so what it gave is decoded now. */
  *#beforeWaiting(): Steps {
    if (this.#input.size === undefined) yield* this.#offer();
  }

  /** Ends the stretch that is being gathered, and has it decoded. An unfinished block is left for the next. */
  *#offer(): Steps {
    if (this.#entries.length === 0) return;
    const stretch: Stretch = { frame: this.#frame, tables: this.#tablesBefore, entries: this.#entries };
    const input = this.#stored.bytes.subarray(0, this.#length);
    const size = this.#tokenBytes;
    this.#tables = copyOf(this.#tables);
    this.#tablesBefore = this.#tables;
    this.#entries = [];
    this.#tokenBytes = 0;
    if (size > 0) {
      yield this.#assignment(stretch, input, size);
    } else {
      // Raw blocks and runs are only copied, which another thread can't help with.
      yield DRAIN;
      yield* decodeStretch(this.#options.kernel, stretch, { input, output: new Uint8Array(0) });
    }
    this.#stored.bytes.copyWithin(0, input.length);
    this.#stored.clear(this.#stored.length - input.length);
  }

  #assignment(stretch: Stretch, input: Uint8Array, size: number): Assignment<TokensParams, TokensInfo> {
    const { kernel, module, end: splitEnd } = this.#options;
    const { tables, entries } = stretch;
    const bounds = entries.flatMap(({ type, start, end }) => (type === COMPRESSED ? [start, end] : []));
    return {
      job: zstdTokens,
      isOptional: true,
      module,
      input,
      params: { tables, bounds, size },
      // All of the frame belongs to the split, and threads get only what lies before its end.
      block: Math.min(entries[0].position, splitEnd - 1),
      size,
      finish: (result) => decodeStretch(kernel, stretch, result),
    };
  }
}
