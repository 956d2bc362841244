// The bytes of a split, in a record format whose record ends don't show for certain in the middle of the data.
// A boundary is guessed, and then proved by the split before it; or it is found by scanning from a true start.
import type { ByteRange } from "@x/channel";
import type { DecodedPiece, DecodingOptions, DecodingProgress } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import { RecordTally } from "../indexing/record-tally";
import { type Dialect, dataOrigin } from "../text/dialect";
import { guessBoundary } from "./guessing";
import { Lookahead } from "./lookahead";
import { isNearStart, scanUpTo } from "./scanning-up";
import { ambiguous, proveBoundary, walkTo, walkToNextRecord } from "./walking";

type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

const PART_START = { offset: 0, number: 0, isFromStart: false, isAtStart: false };

export class SplitReader {
  /** Once the pieces have ended: whether the data ends with them. */
  isLast = false;
  readonly #file: OpenFile;
  readonly #dialect: Dialect;
  readonly #range: ByteRange;
  readonly #options: DecodingOptions;
  /** Its positions count from the split's first block. */
  readonly #ahead: Lookahead;
  /** The position of the next split's first block, once it has been read. */
  #nextBlockAt = Number.POSITIVE_INFINITY;
  #progress: DecodingProgress | undefined;

  constructor(file: OpenFile, range: ByteRange, dialect: Dialect, options: DecodingOptions) {
    [this.#file, this.#range, this.#dialect, this.#options] = [file, range, dialect, options];
    const onProgress = (progress: DecodingProgress): void => {
      this.#progress = progress;
      options.onProgress?.(progress);
    };
    this.#ahead = new Lookahead(
      this.#noteNextBlock(file.decoded.blocks({ ...options, ...range, onProgress })),
    );
  }

  /** In the first split they start with the byte-order mark and the header. */
  async *pieces(): Pieces {
    const { start, end } = this.#range;
    const ahead = this.#ahead;
    try {
      const isEmpty = start > 0 && (await this.#hasNoBlock());
      if (start > 0 && !isEmpty) await this.#goToStart();
      if (end === this.#file.decoded.storedSize) {
        yield* ahead.rest();
        this.isLast = true;
        return;
      }
      if (!isEmpty) yield* this.#upToEnd();
    } finally {
      await ahead.close();
    }
    await this.#file.assertUnchanged();
    this.#options.onProgress?.({
      stored: end - start,
      total: end - start,
      decoded: this.#progress?.decoded ?? 0,
    });
  }

  async *#noteNextBlock(pieces: AsyncGenerator<DecodedPiece, void, void>): Pieces {
    let position = 0;
    for await (const piece of pieces) {
      if (piece.block >= this.#range.end) this.#nextBlockAt = Math.min(this.#nextBlockAt, position);
      position += piece.bytes.length;
      yield piece;
    }
  }

  /** Without a block that holds data, the split's two boundaries are the same, and a decoder may give nothing. */
  async #hasNoBlock(): Promise<boolean> {
    if ((await this.#ahead.some()).length > 0 && this.#nextBlockAt > 0) return false;
    const scanned = this.#file.boundaries.of(this.#dialect.recordFormat);
    const known = scanned.get(this.#range.start);
    if (known !== undefined) scanned.set(this.#range.end, known);
    return true;
  }

  get #guesses(): boolean {
    return this.#dialect.recordFormat.guess !== undefined && !this.#dialect.exactSplits;
  }

  /** The guess for the block that lies ahead, which is the first in or after the stored byte `stored`. */
  async #guess(stored: number): Promise<number | undefined> {
    if (!this.#guesses || (await isNearStart(this.#file, stored, this.#dialect, this.#options)))
      return undefined;
    return guessBoundary(this.#ahead, this.#dialect.recordFormat);
  }

  async #goToStart(): Promise<void> {
    const { start } = this.#range;
    const { recordFormat } = this.#dialect;
    const ahead = this.#ahead;
    const scanned = this.#file.boundaries.of(recordFormat);
    const guess = await this.#guess(start);
    if (guess !== undefined) return void ahead.take(guess);

    const known = scanned.get(start);
    if (known !== undefined) {
      while (ahead.position < known && (await ahead.some()).length > 0) ahead.take(known - ahead.position);
      return;
    }
    const tally = await scanUpTo(this.#file, start, this.#dialect, this.#options);
    for await (const _ of walkToNextRecord(ahead, tally, recordFormat.lookahead));
    scanned.set(start, ahead.position);
  }

  async *#upToEnd(): Pieces {
    const { start, end } = this.#range;
    const { recordFormat, bomLength, headerLength } = this.#dialect;
    const ahead = this.#ahead;
    const tally =
      start === 0
        ? new RecordTally(recordFormat, dataOrigin(this.#dialect), bomLength + headerLength)
        : new RecordTally(recordFormat, PART_START);
    yield* walkTo(ahead, tally, () => this.#nextBlockAt);

    if (ahead.position >= this.#nextBlockAt) {
      let guess: number | undefined;
      try {
        guess =
          ahead.position > this.#nextBlockAt ? await this.#distanceToNeighbour() : await this.#guess(end);
      } catch (error) {
        // If the data is damaged soon after this split, the records up to the damage are still given.
        if (ahead.hasFailed) yield* ahead.rest();
        throw error;
      }
      if (guess === undefined) {
        yield* walkToNextRecord(ahead, tally, recordFormat.lookahead);
        // Unless this split began at a guess, that boundary is certain, and can spare the next split its scan.
        if (!this.#guesses)
          this.#file.boundaries.of(recordFormat).set(end, ahead.position - this.#nextBlockAt);
      } else {
        const boundary = ahead.position + guess;
        yield* walkTo(ahead, tally, () => boundary);
        const isEmpty = start > 0 && tally.offset === 0;
        if (!isEmpty && (await ahead.some()).length > 0)
          return proveBoundary(ahead, tally, recordFormat.lookahead);
      }
    }
    this.isLast = (await ahead.some()).length === 0;
  }

  /** For a split whose first record lies past the next split's first block: finds that split's start as it will. */
  async #distanceToNeighbour(): Promise<number> {
    if (!this.#guesses) return 0;
    const { signal } = this.#options;
    const rest = { start: this.#range.end, end: this.#file.decoded.storedSize as number };
    const neighbour = new SplitReader(this.#file, rest, this.#dialect, { signal, takes: "little" });
    await neighbour.#goToStart().finally(() => neighbour.#ahead.close());
    const distance = this.#nextBlockAt + neighbour.#ahead.position - this.#ahead.position;
    if (distance < 0) throw ambiguous();
    return distance;
  }
}
