import type { Channel } from "@x/channel";
import { abortReads, type Feed, LARGEST_READ } from "./feed";

/** How long bytes that have come may wait for more to fulfil a wish. */
const PATIENCE_MS = 20;

/** Reads a channel a full buffer at a time, after the bytes already taken from it, and closes it. */
export class ChannelFeed implements Feed {
  readonly #channel: Channel;
  readonly #readBytes: number;
  readonly #stop = new AbortController();
  #buffer: Uint8Array;
  /** The bytes that were last lent, and the stored position of the first of them. */
  #chunk: Uint8Array;
  #start = 0;
  /** A read that was begun for a wish and has not been used: it is slow, or found the end, or failed. */
  #leftOver: { at: number; count: Promise<number | null> } | undefined;

  constructor(channel: Channel, head: Uint8Array, readBytes = LARGEST_READ) {
    this.#channel = channel;
    this.#chunk = head;
    this.#readBytes = readBytes;
    this.#buffer = new Uint8Array(readBytes);
  }

  async read(position: number, wish = 0): Promise<Uint8Array | null> {
    while (position >= this.#start + this.#chunk.length) {
      const chunk = await this.#nextChunk(wish);
      if (!chunk) return null;
      this.#start += this.#chunk.length;
      this.#chunk = chunk;
    }
    return this.#chunk.subarray(position - this.#start);
  }

  close(): Promise<void> {
    abortReads(this.#stop);
    return this.#channel.close();
  }

  async #nextChunk(wish: number): Promise<Uint8Array | null> {
    const first = this.#leftOver;
    this.#leftOver = undefined;
    if (!first && this.#buffer.length < wish + this.#readBytes)
      this.#buffer = new Uint8Array(wish + this.#readBytes);
    const count = await (first?.count ?? this.#readAt(0));
    if (count === null) return null;
    if (first) this.#buffer.copyWithin(0, first.at, first.at + count);
    const most = Math.min(wish, this.#buffer.length - this.#readBytes);
    return this.#buffer.subarray(0, count < most ? await this.#gather(count, most) : count);
  }

  /** Reads on after `filled` bytes, until there are `wish` or patience runs out. Returns how many there are. */
  async #gather(filled: number, wish: number): Promise<number> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    const tooLate = new Promise<null>((resolve) => (timer = setTimeout(resolve, PATIENCE_MS, null)));
    let at = filled;
    while (at < wish && !this.#leftOver) {
      const count = this.#readAt(at);
      const added = await Promise.race([count.catch(() => null), tooLate]);
      if (added === null) this.#leftOver = { at, count };
      else at += added;
    }
    clearTimeout(timer);
    return at;
  }

  async #readAt(at: number): Promise<number | null> {
    return this.#channel.read(this.#buffer.subarray(at, at + this.#readBytes), { signal: this.#stop.signal });
  }
}
