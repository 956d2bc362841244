// Inflates one long stream on several threads. The stored bytes are cut into chunks, and other threads do the
// first stage of each ahead of the reader: they guess where its blocks start, and decode their Huffman codes.
// The format's own decoder still goes through all the chunks in order, so it alone decides bytes and errors;
// its inflation just has less to do where tokens are ready.
import type { Lookahead, Reading } from "../../engine/decoder";
import { FedDecoder } from "../../engine/fed-decoder";
import type { Input } from "../../engine/input";
import { type Assignment, DRAIN, type Piece, type Steps } from "../../engine/steps";
import type { Job, JobResult } from "../../threads/job";
import type { Inflation } from "../inflation";
import { deflateTokens, type TokenBlock } from "./tokens.job";
import { TwoStageInflation } from "./two-stage-inflation";

/** A thread takes about as long to start as `leastBytes` take to inflate. */
const USUAL_SIZES: Lookahead = { chunkBytes: 1024 * 1024, leastBytes: 8 * 2 ** 20 };

/** A chunk of the stored bytes, and its position. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly at: number;
}

/** Another job than the first stage, which a format has for some of its data. */
export interface Shortcut<Params = unknown, Info = unknown> {
  readonly job: Job<Params, Info>;
  readonly params: Params;
  /** Whether it suits the data, judging by the last chunk that was inflated. */
  readonly isSuitable: boolean;
  /** Runs `inflate` with what the job made of the chunk at hand. There is no result if no thread ran it. */
  around(chunk: Chunk, result: JobResult<Info> | undefined, inflate: Iterable<Piece>): Iterable<Piece>;
}

class Planner {
  readonly #input: Input;
  readonly #reading: Reading;
  readonly #sizes: Lookahead;
  readonly #inflation: TwoStageInflation;
  readonly #decoder: FedDecoder;
  readonly #shortcut: Shortcut | undefined;
  readonly #origin: number;
  /** The stored bytes that were inflated since the last chunk in which a search could have found a block. */
  #barren = Number.POSITIVE_INFINITY;
  #hasBegun = false;

  constructor(
    input: Input,
    reading: Reading,
    inflation: TwoStageInflation,
    decoder: FedDecoder,
    shortcut?: Shortcut,
  ) {
    this.#input = input;
    this.#reading = reading;
    this.#sizes = reading.lookahead ?? USUAL_SIZES;
    this.#inflation = inflation;
    this.#decoder = decoder;
    this.#shortcut = shortcut;
    this.#origin = input.position;
  }

  *run(): Steps {
    const input = this.#input;
    while (!this.#decoder.isDone && (yield* input.need(1))) {
      const chunk = { bytes: input.view.subarray(0, this.#chunkLength()), at: input.position };
      const isWorthThreads = this.#isWorthThreads();
      input.skip(chunk.bytes.length);
      input.wish = isWorthThreads ? this.#sizes.chunkBytes : 0;
      if (isWorthThreads) yield this.#assign(chunk);
      else {
        yield DRAIN;
        yield* this.#inflate(chunk);
      }
    }
    yield DRAIN;
    yield* this.#decoder.finish();
  }

  /** No chunk crosses an end of the split, so a shortcut's bytes are all wanted or all not. */
  #chunkLength(): number {
    const { position } = this.#input;
    const ahead = [this.#reading.start, this.#reading.end].filter((edge) => edge > position);
    return Math.min(this.#sizes.chunkBytes, ...ahead.map((edge) => edge - position));
  }

  /** Not for a reader that has taken little so far, nor for a short rest, nor for data in which nothing can be found. */
  #isWorthThreads(): boolean {
    const { position, size } = this.#input;
    const { chunkBytes, leastBytes } = this.#sizes;
    const done = position - this.#origin;
    // A stream is judged by what it has given so far.
    const rest = size === undefined ? 2 * done : Math.min(size, this.#reading.end) - position;
    this.#hasBegun ||= done >= chunkBytes / 2 && rest >= leastBytes;
    const canFind = this.#barren < chunkBytes / 2 || this.#shortcut?.isSuitable === true;
    return this.#hasBegun && canFind && position < this.#reading.end;
  }

  #assign({ bytes, at }: Chunk): Assignment {
    const shortcut = this.#shortcut?.isSuitable ? this.#shortcut : undefined;
    return {
      // A scrap is not worth a message, but must wait for its turn.
      job: bytes.length < this.#sizes.chunkBytes / 8 ? undefined : (shortcut?.job ?? deflateTokens),
      params: shortcut?.params,
      module: this.#inflation.module,
      input: bytes,
      block: at,
      size: bytes.length,
      isOptional: true,
      finish: (result) => {
        const chunk = { bytes: result.input as Uint8Array, at };
        if (shortcut) return this.#inflate(chunk, { shortcut: result });
        return this.#inflate(chunk, { tokens: result as JobResult<TokenBlock[]> });
      },
    };
  }

  *#inflate(
    chunk: Chunk,
    ready: { tokens?: JobResult<TokenBlock[]>; shortcut?: JobResult<unknown> } = {},
  ): Generator<Piece> {
    const inflation = this.#inflation;
    const { tokens, shortcut } = ready;
    const findableBefore = inflation.findableBlocks;
    inflation.offer(tokens?.info && { ...chunk, blocks: tokens.info, tokens: tokens.output });
    const pieces = this.#decoder.feed(chunk.bytes, chunk.at);
    yield* this.#shortcut?.around(chunk, shortcut, pieces) ?? pieces;
    inflation.offer(undefined);
    this.#barren = inflation.findableBlocks === findableBefore ? this.#barren + chunk.bytes.length : 0;
  }
}

/** Runs `decode`, which inflates with `inflation` and goes through its input in order, with the help of other threads. */
export function* withLookahead(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  decode: (input: Input) => Steps,
  shortcut?: Shortcut,
): Steps {
  const { leastBytes } = reading.lookahead ?? USUAL_SIZES;
  const isShort = (input.size ?? Number.POSITIVE_INFINITY) - input.position < leastBytes;
  if (!reading.parallel || isShort || !(inflation instanceof TwoStageInflation)) return yield* decode(input);
  const decoder = new FedDecoder(decode, input.position, input.size);
  try {
    yield* new Planner(input, reading, inflation, decoder, shortcut).run();
  } finally {
    decoder.close();
  }
}
