import { Input } from "./input";
import { Joiner } from "./joiner";
import { MORE, type Piece, type Steps } from "./steps";

/** Runs a decoder that yields only pieces and calls for more, on chunks that its caller has at hand. */
export class FedDecoder {
  /** Whether the decoder has come to its end. */
  isDone = false;

  readonly #input: Input;
  readonly #joiner: Joiner;
  readonly #steps: Steps;

  /** The first chunk will start at the stored position `start`. */
  constructor(decode: (input: Input) => Steps, start: number, size: number | undefined) {
    this.#input = new Input(size);
    this.#input.seek(start);
    this.#joiner = new Joiner(this.#input);
    this.#steps = decode(this.#input);
  }

  /** The pieces of the next chunk, which starts at `at`. Once they have all been taken, the chunk may be reused. */
  *feed(chunk: Uint8Array, at: number): Generator<Piece, void, void> {
    while (!this.isDone) {
      if (!this.#joiner.leaveBridge()) {
        const rest = chunk.subarray(this.#input.filled - at);
        if (rest.length === 0) return;
        this.#joiner.push(rest);
      }
      yield* this.#untilMore();
    }
  }

  /** The pieces that are left at the end of the data. */
  *finish(): Generator<Piece, void, void> {
    this.#input.finish();
    if (!this.isDone) yield* this.#untilMore();
  }

  close(): void {
    this.#steps.return();
  }

  *#untilMore(): Generator<Piece, void, void> {
    let step = this.#steps.next();
    for (; !step.done && step.value !== MORE; step = this.#steps.next()) yield step.value as Piece;
    this.isDone = step.done === true;
    this.#input.detach();
  }
}
