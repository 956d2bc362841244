/**
 * Places in a file, in order, in bounded memory. They are kept at least a spacing apart; when there are too many,
 * the spacing doubles and about every second one is dropped. So they stay evenly spread however far reads go.
 */
export class ThinningList<Item> {
  readonly #offsetOf: (item: Item) => number;
  readonly #most: number;
  #spacing: number;
  #items: Item[] = [];

  constructor(offsetOf: (item: Item) => number, { most, spacing }: { most: number; spacing: number }) {
    this.#offsetOf = offsetOf;
    this.#most = most;
    this.#spacing = spacing;
  }

  get length(): number {
    return this.#items.length;
  }

  /** Whether an item at this offset is far enough from its neighbours, and from the start, to be kept. */
  wants(offset: number): boolean {
    const at = this.#countUpTo(this.#offsetOf, offset);
    const before = at === 0 ? 0 : this.#offsetOf(this.#items[at - 1]);
    const after = at === this.length ? Number.POSITIVE_INFINITY : this.#offsetOf(this.#items[at]);
    return Math.min(offset - before, after - offset) >= this.#spacing;
  }

  /** For an item that it wants. */
  add(item: Item): void {
    this.#items.splice(this.#countUpTo(this.#offsetOf, this.#offsetOf(item)), 0, item);
    while (this.length > this.#most) this.#thinOut();
  }

  /** The last item whose key is at most `value`. The key must grow with the offset. */
  lastUpTo(keyOf: (item: Item) => number, value: number): Item | undefined {
    return this.#items[this.#countUpTo(keyOf, value) - 1];
  }

  #countUpTo(keyOf: (item: Item) => number, value: number): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (keyOf(this.#items[middle]) <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  #thinOut(): void {
    let last = 0;
    this.#spacing *= 2;
    this.#items = this.#items.filter((item) => {
      const isKept = this.#offsetOf(item) - last >= this.#spacing;
      if (isKept) last = this.#offsetOf(item);
      return isKept;
    });
  }
}
