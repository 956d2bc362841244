import type { Checkpoint, Checkpoints } from "../engine/decoder";
import type { BlockSize } from "../formats/format";
import type { CheckpointStore } from "./contract";
import { FILE_START, type Place } from "./place";

/** Finds checkpoints in a store, by binary search. */
export class CheckpointList implements Checkpoints {
  readonly length: number;
  readonly decodedSize: number;
  readonly blocks: number;
  readonly #store: CheckpointStore;

  constructor(store: CheckpointStore) {
    this.#store = store;
    this.length = store.length;
    this.decodedSize = store.decodedSize;
    this.blocks = store.blocks;
  }

  /** The last checkpoint whose `field` is at most `value`, or else the start of the file. */
  async placeBefore(field: keyof Place, value: number): Promise<Place> {
    return this.#placeOf(await this.#numberBefore(field, value));
  }

  /** The size of the span between two checkpoints that holds a decoded offset. */
  async spanAround(offset: number, storedSize: number): Promise<BlockSize> {
    const number = await this.#numberBefore("decoded", offset);
    const fileEnd = { block: storedSize, decoded: this.decodedSize };
    const start = await this.#placeOf(number);
    const end = number + 1 < this.length ? await this.#placeOf(number + 1) : fileEnd;
    return { stored: end.block - start.block, decoded: end.decoded - start.decoded };
  }

  async *from(position: number): AsyncIterator<Checkpoint> {
    yield* this.#store.from(Math.max(0, await this.#numberBefore("block", position)));
  }

  mismatch(cause: Error): Error {
    return this.#store.mismatch?.(cause) ?? cause;
  }

  async #placeOf(number: number): Promise<Place> {
    return number < 0 ? FILE_START : this.#store.placeOf(number);
  }

  /** -1 if even the first checkpoint lies after `value`. */
  async #numberBefore(field: keyof Place, value: number): Promise<number> {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if ((await this.#store.placeOf(middle))[field] <= value) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }
}
