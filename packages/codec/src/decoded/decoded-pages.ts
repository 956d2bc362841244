import type { BlockPiece, WaitOptions } from "@x/channel";
import { abortable } from "@x/channel/internal";
import type { Ranges } from "./ranges";
import type { StoredData } from "./stored-data";

const PAGE = 256 * 1024;
const MOST_PAGES = 128;
/** At the end of a long way, so many pages before the one that is wanted are kept too, for a reader that steps back. */
const PAGES_BEFORE = 32;

/** A reader that stands at the start of a page, and what it has left of its last piece. */
interface Cursor {
  readonly pieces: AsyncGenerator<BlockPiece, void, void>;
  page: number;
  rest: Uint8Array;
}

/**
 * Whether a cursor at `page` is the best way to the page `wanted`, which could also be reached from `nearest`. A new
 * read may use threads and copies nothing on its way, so it wins where the cursor has covered only a small part.
 */
function isOnTheWay(page: number, nearest: number, wanted: number): boolean {
  return page >= nearest && page <= wanted && wanted - page <= 2 * (page - nearest + PAGES_BEFORE);
}

/**
 * Reads a compressed file at decoded positions. It keeps the pages that were decoded last, those on the
 * way to a position too, and goes on from where it stands when no block is nearer.
 */
export class DecodedPages {
  readonly #data: StoredData;
  readonly #ranges: Ranges;
  /** From the least recently used. Only the last page of the data is short. */
  readonly #pages = new Map<number, Uint8Array>();
  #cursor: Cursor | undefined;
  #size = Number.POSITIVE_INFINITY;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(data: StoredData, ranges: Ranges) {
    this.#data = data;
    this.#ranges = ranges;
  }

  /** Reads take turns, since they share the cursor. */
  readAt(into: Uint8Array, position: number, options: WaitOptions): Promise<number> {
    const read = this.#turn.then(() => this.#read(into, position, options));
    this.#turn = read.catch(() => {});
    return abortable(read, options.signal);
  }

  async #read(into: Uint8Array, position: number, options: WaitOptions): Promise<number> {
    let count = 0;
    while (count < into.length && position + count < this.#size) {
      const number = Math.floor((position + count) / PAGE);
      const from = (position + count) % PAGE;
      const to = Math.min(PAGE, from + into.length - count);
      const page = this.#pages.get(number) ?? (await this.#decode(number, to, options));
      this.#data.checkOpen(options);
      if (this.#pages.delete(number)) this.#pages.set(number, page);
      const part = page.subarray(from, to);
      if (part.length === 0) break;
      into.set(part, count);
      count += part.length;
    }
    return count;
  }

  /** Decodes up to page `number`, of which `needed` bytes are enough if the data after them is damaged. */
  async #decode(number: number, needed: number, options: WaitOptions): Promise<Uint8Array> {
    const { decoded } = await this.#ranges.placeBefore(number * PAGE, options);
    const nearest = Math.ceil(decoded / PAGE);
    if (!this.#cursor || !isOnTheWay(this.#cursor.page, nearest, number)) {
      await this.#cursor?.pieces.return();
      const page = Math.max(nearest, number - PAGES_BEFORE);
      const pieces = this.#ranges.read({ start: page * PAGE }, { takes: "little" });
      this.#cursor = { pieces, page, rest: new Uint8Array(0) };
    }
    for (const cursor = this.#cursor; ; ) {
      this.#data.checkOpen(options);
      const { page, failure } = await this.#fill(cursor);
      if (failure) {
        this.#cursor = undefined;
        if (cursor.page === number && page.length >= needed) return page;
        throw failure.error;
      }
      this.#pages.set(cursor.page, page);
      if (page.length < PAGE) this.#size = Math.min(this.#size, cursor.page * PAGE + page.length);
      if (cursor.page++ === number) return page;
      if (page.length < PAGE) return new Uint8Array(0);
    }
  }

  async #fill(cursor: Cursor): Promise<{ page: Uint8Array; failure?: { error: unknown } }> {
    const buffer = this.#takeBuffer();
    let length = 0;
    try {
      while (length < PAGE) {
        if (cursor.rest.length === 0) {
          const next = await cursor.pieces.next();
          if (next.done) break;
          cursor.rest = next.value.bytes;
        }
        const part = cursor.rest.subarray(0, PAGE - length);
        buffer.set(part, length);
        length += part.length;
        cursor.rest = cursor.rest.subarray(part.length);
      }
    } catch (error) {
      return { page: buffer.subarray(0, length), failure: { error } };
    }
    return { page: buffer.subarray(0, length) };
  }

  #takeBuffer(): Uint8Array {
    if (this.#pages.size < MOST_PAGES) return new Uint8Array(PAGE);
    const [[oldest, page]] = this.#pages;
    this.#pages.delete(oldest);
    return new Uint8Array(page.buffer);
  }
}
