import { checkBytes } from "../arguments";
import type { Channel, WaitOptions } from "../contracts";
import { secondReaderError } from "../guards/channel";
import { closedError } from "../guards/lifetime";

/** Decoded bytes from one block. A large block comes as several pieces with the same `block`. */
export interface BlockPiece {
  /** Never empty. Lent until the next call to whatever gave the piece. */
  readonly bytes: Uint8Array;
  /** The stored byte in which the block starts. */
  readonly block: number;
}

/** What a `BlockChannel` is made from: pieces in stored order, then null. */
export interface PieceReader {
  /** Lends the next piece; null at the end. The caller waits for each call before the next. */
  next(options?: WaitOptions): Promise<BlockPiece | null>;
  /** Frees what the reader holds. */
  close(): Promise<void>;
}

/** A channel of decoded bytes that knows which stored block each came from. */
export class BlockChannel implements Channel, PieceReader, AsyncIterable<BlockPiece> {
  readonly #pieces: PieceReader;
  #unread: BlockPiece | null = null;
  #firstBlock: number | undefined;
  #block: number | undefined;
  #bytesRead = 0;
  #justRead = false;
  #waiting = false;
  #closing: Promise<void> | undefined;

  /** Takes over `pieces`, and closes it. */
  constructor(pieces: PieceReader) {
    this.#pieces = pieces;
  }

  /** The stored position of the block at which the channel started; undefined before the first read. */
  get firstBlock(): number | undefined {
    return this.#firstBlock;
  }

  /** The stored position of the block that was last read from; undefined before the first read. */
  get block(): number | undefined {
    return this.#block;
  }

  /** The decoded bytes read or skipped so far. */
  get bytesRead(): number {
    return this.#bytesRead;
  }

  /** Lends the next piece without a copy; null at the end. */
  next(options?: WaitOptions): Promise<BlockPiece | null> {
    return this.#alone(options, async () => {
      const piece = await this.#peek(options);
      if (piece) this.#consume(piece, piece.bytes.length);
      return piece;
    });
  }

  /** As `Channel.read`. One read never spans two blocks. */
  read(into: Uint8Array, options?: WaitOptions): Promise<number | null> {
    return this.#alone(options, async () => {
      checkBytes("into", into);
      if (into.length === 0) return 0;
      const piece = await this.#peek(options);
      if (!piece) return null;
      const count = Math.min(into.length, piece.bytes.length);
      into.set(piece.bytes.subarray(0, count));
      this.#consume(piece, count);
      return count;
    });
  }

  /** Whether the block that was last read from has no more bytes. */
  atBlockEnd(options?: WaitOptions): Promise<boolean> {
    return this.#alone(options, async () => {
      const piece = await this.#peek(options);
      return piece === null || piece.block !== this.#block;
    });
  }

  /**
   * Discards the rest of the block that was last read from, or the next block whole if nothing of it
   * has been read. Returns the stored position of the block after it, or null at the end.
   */
  skipBlock(options?: WaitOptions): Promise<number | null> {
    return this.#alone(options, async () => {
      let piece = await this.#peek(options);
      const skipped = piece?.block;
      const finished = this.#justRead && skipped !== this.#block;
      for (; piece && !finished && piece.block === skipped; piece = await this.#peek(options)) {
        this.#consume(piece, piece.bytes.length);
      }
      this.#justRead = false;
      return piece?.block ?? null;
    });
  }

  /** Closes what the pieces come from, once. Later reads reject with `ERR_CLOSED`. */
  close(): Promise<void> {
    this.#closing ??= this.#pieces.close();
    return this.#closing;
  }

  /** As `close`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Lends each remaining piece in turn, and closes the channel. */
  async *[Symbol.asyncIterator](): AsyncIterator<BlockPiece> {
    try {
      for (let piece = await this.next(); piece; piece = await this.next()) yield piece;
    } finally {
      await this.close();
    }
  }

  #checkUsable(options?: WaitOptions): void {
    if (this.#closing) throw closedError("The channel");
    options?.signal?.throwIfAborted();
  }

  /** Two calls at once would both take the same piece, or one would drop the other's. */
  async #alone<T>(options: WaitOptions | undefined, call: () => Promise<T>): Promise<T> {
    this.#checkUsable(options);
    if (this.#waiting) throw secondReaderError();
    this.#waiting = true;
    try {
      return await call();
    } finally {
      this.#waiting = false;
    }
  }

  async #peek(options?: WaitOptions): Promise<BlockPiece | null> {
    this.#checkUsable(options);
    this.#unread ??= await this.#pieces.next(options);
    return this.#unread;
  }

  #consume({ bytes, block }: BlockPiece, count: number): void {
    this.#unread = count < bytes.length ? { bytes: bytes.subarray(count), block } : null;
    this.#firstBlock ??= block;
    this.#block = block;
    this.#bytesRead += count;
    this.#justRead = true;
  }
}
