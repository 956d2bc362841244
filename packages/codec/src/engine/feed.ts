import { type Channel, readFully, type Source } from "@x/channel";
import { shelveBuffers, takeBuffer } from "./shelf";

/** Reads start small, for a reader that wants little, and grow with the bytes that were read in a row. */
const SMALLEST_READ = 64 * 1024;
export const LARGEST_READ: number = 1024 * 1024;
/** Past the end of a split, reads stay this small, so that little is read in vain. */
const LARGEST_OVERRUN = 128 * 1024;
const READS_AHEAD = 2;

/** Fetches stored bytes for an `Input`. */
export interface Feed {
  readonly size?: number;
  /** Lends some bytes from `position` on, until the next call; null at the end. It tries for `wish` of them. */
  read(position: number, wish?: number): Promise<Uint8Array | null>;
  close(): Promise<void>;
}

let closedReason: DOMException | undefined;

/** Ends the reads of a feed that is closed. All share one reason, since making one takes as long as reading a tiny file. */
export function abortReads(stop: AbortController): void {
  closedReason ??= new DOMException("the reader is closed", "AbortError");
  stop.abort(closedReason);
}

interface Read {
  readonly start: number;
  readonly end: number;
  readonly buffer: ArrayBuffer;
  readonly done: Promise<unknown>;
}

/** Reads a source in chunks that grow while reading is sequential, and ahead of the decoder up to `limit`. */
export class SourceFeed implements Feed {
  readonly size: number;
  readonly #source: Source;
  readonly #limit: number;
  readonly #largest: number;
  readonly #stop = new AbortController();
  readonly #spare: ArrayBuffer[] = [];
  readonly #reads: Read[] = [];
  #lent: Read | undefined;
  /** The stored position from which reads have followed each other without a jump. */
  #runStart = 0;
  #stream: { channel: Channel; position: number } | undefined;

  constructor(source: Source, limit: number, largest = LARGEST_READ) {
    this.#source = source;
    this.#largest = largest;
    this.size = source.size;
    this.#limit = Math.min(limit, source.size);
  }

  async read(position: number): Promise<Uint8Array | null> {
    if (position >= this.size) return null;
    const last = this.#lent;
    if (last && position >= last.start && position < last.end) return lend(last, position);
    if (last) this.#spare.push(last.buffer);
    this.#lent = undefined;
    while (this.#reads.length > 0 && (position < this.#reads[0].start || position >= this.#reads[0].end)) {
      await this.#reads.shift()?.done.catch(() => {});
    }
    if (this.#reads.length === 0 && position !== last?.end) this.#runStart = position;
    const read = this.#reads.shift() ?? this.#begin(position);
    for (let end = (this.#reads.at(-1) ?? read).end; this.#mayReadAhead(read, end); ) {
      this.#reads.push(this.#begin(end));
      end = this.#reads[this.#reads.length - 1].end;
    }
    this.#lent = read;
    await read.done;
    return lend(read, position);
  }

  async close(): Promise<void> {
    abortReads(this.#stop);
    const reads = [this.#lent ?? [], this.#reads.splice(0)].flat();
    this.#lent = undefined;
    // A source may go on writing to the buffer of a read that it has given up.
    const outcomes = await Promise.allSettled(reads.map(({ done }) => done));
    const filled = reads.filter((_, i) => outcomes[i].status === "fulfilled");
    shelveBuffers([...this.#spare.splice(0), ...filled.map(({ buffer }) => buffer)]);
    await this.#stream?.channel.close();
  }

  #mayReadAhead(current: Read, end: number): boolean {
    // A source that has a channel is read through that, which reads ahead by itself.
    const sequential = current.start > this.#runStart;
    return sequential && !this.#source.channel && this.#reads.length < READS_AHEAD && end < this.#limit;
  }

  #endOfRead(start: number): number {
    const grown = (from: number, most: number): number =>
      Math.max(SMALLEST_READ, Math.min(start - from, most));
    if (start < this.#limit) return Math.min(start + grown(this.#runStart, this.#largest), this.#limit);
    return Math.min(start + grown(Math.max(this.#runStart, this.#limit), LARGEST_OVERRUN), this.size);
  }

  #begin(start: number): Read {
    this.#stop.signal.throwIfAborted();
    const end = this.#endOfRead(start);
    let buffer = this.#spare.pop();
    if (!buffer || buffer.byteLength < end - start)
      buffer = takeBuffer(end - start) ?? new ArrayBuffer(end - start);
    const into = new Uint8Array(buffer, 0, end - start);
    const isStreamed = start > this.#runStart && start < this.#limit && this.#source.channel;
    const done = isStreamed
      ? this.#readStream(into, start)
      : readFully(this.#source, into, start, this.#stop);
    done.catch(() => {}); // It is reported when its bytes are wanted.
    return { start, end, buffer, done };
  }

  async #readStream(into: Uint8Array, start: number): Promise<void> {
    if (this.#stream?.position !== start) {
      await this.#stream?.channel.close();
      this.#stream = { channel: this.#source.channel?.(start, this.#limit) as Channel, position: start };
    }
    for (let filled = 0; filled < into.length; ) {
      const count = await this.#stream.channel.read(into.subarray(filled), this.#stop);
      // Asking again by position gives the right error for a source that ends early.
      if (count === null) return readFully(this.#source, into.subarray(filled), start + filled, this.#stop);
      filled += count;
      this.#stream.position += count;
    }
  }
}

function lend({ start, end, buffer }: Read, position: number): Uint8Array {
  return new Uint8Array(buffer, position - start, end - position);
}
