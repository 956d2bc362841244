import type { Channel } from "@x/channel";
import { abortable, checkReadCount } from "@x/channel/internal";

const BUFFER_BYTES = 256 * 1024;

/**
 * Reads a channel by positions that never go back, dropping what lies between them. The channel has one read
 * under way at most, whoever waits for it, and a caller that gives up loses no bytes.
 */
export class ForwardReader {
  readonly #channel: Channel;
  readonly #buffer = new Uint8Array(BUFFER_BYTES);
  /** The positions in the channel of the bytes that the buffer holds. */
  #start = 0;
  #end = 0;
  #hasEnded = false;
  /** The read that is under way. One that has failed stays here, so every later call gets its error. */
  #refilling: Promise<void> | undefined;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  /** How many bytes have come from the channel. */
  get end(): number {
    return this.#end;
  }

  /** Copies what is at hand from `position` on, without waiting, and returns the count. */
  copy(into: Uint8Array, position: number): number {
    const count = Math.max(0, Math.min(into.length, this.#end - position));
    const from = position - this.#start;
    if (count > 0) into.set(this.#buffer.subarray(from, from + count));
    return count;
  }

  /** Waits until the byte at `position` is at hand or has been passed. False if the channel ends before it. */
  async reach(position: number, signal?: AbortSignal): Promise<boolean> {
    while (this.#end <= position && !this.#hasEnded) {
      this.#refilling ??= this.#refill().then(() => {
        this.#refilling = undefined;
      });
      await abortable(this.#refilling, signal);
    }
    return position < this.#end;
  }

  /** `length` bytes from a position, or all that there are. Memory is taken only as they arrive. */
  async read(position: number, length: number, signal?: AbortSignal): Promise<Uint8Array> {
    let bytes = new Uint8Array(Math.min(length, BUFFER_BYTES));
    let filled = 0;
    while (filled < length && (await this.reach(position + filled, signal))) {
      if (filled === bytes.length) {
        const grown = new Uint8Array(Math.min(length, 2 * filled));
        grown.set(bytes);
        bytes = grown;
      }
      filled += this.copy(bytes.subarray(filled), position + filled);
    }
    return bytes.subarray(0, filled);
  }

  async #refill(): Promise<void> {
    this.#start = this.#end;
    const count = await this.#channel.read(this.#buffer);
    if (count === null) {
      this.#hasEnded = true;
      return;
    }
    checkReadCount("read", count, 1, BUFFER_BYTES);
    this.#end += count;
  }
}
