import type { Feed } from "./feed";
import type { Input } from "./input";
import { Joiner } from "./joiner";

/** Answers a decoder's calls for more, with bytes from a feed. */
export class Refill {
  /** Set once a read has failed. The decoder is told that the data ends, so that it first gives all that it has. */
  failure: { error: unknown } | undefined;

  readonly #feed: Feed;
  readonly #input: Input;
  readonly #joiner: Joiner;

  constructor(feed: Feed, input: Input) {
    this.#feed = feed;
    this.#input = input;
    this.#joiner = new Joiner(input);
  }

  /** Adds bytes to the input, or ends it. It never rejects. */
  async next(): Promise<void> {
    const input = this.#input;
    input.detach();
    try {
      if (this.#joiner.leaveBridge()) return;
      const chunk = await this.#feed.read(input.filled, input.wish);
      if (chunk) return this.#joiner.push(chunk);
    } catch (error) {
      this.failure = { error };
    }
    input.finish();
  }
}
