import type { FoundRecords } from "./record-format";

/** The records of one chunk, in arrays that are used again for the next. */
export class FoundList implements FoundRecords {
  /** They count from `origin`. A record that starts before it has the start -1. */
  starts: Int32Array = new Int32Array(16);
  ends: Int32Array = new Int32Array(16);
  length = 0;
  /** A position of the scanner's. */
  origin = 0;

  clear(origin: number): void {
    this.origin = origin;
    this.length = 0;
  }

  add(start: number, end: number): void {
    if (this.length === this.starts.length) this.#grow(this.length * 2);
    this.starts[this.length] = Math.max(-1, start - this.origin);
    this.ends[this.length++] = end - this.origin;
  }

  /** Fills the empty list from a kernel's arrays. They count from `origin` already, and lack the first start. */
  addAll(firstStart: number, starts: Int32Array, ends: Int32Array, count: number): void {
    if (count > this.starts.length) this.#grow(count * 2);
    this.starts.set(starts.subarray(0, count));
    this.ends.set(ends.subarray(0, count));
    this.starts[0] = Math.max(-1, firstStart - this.origin);
    this.length = count;
  }

  #grow(capacity: number): void {
    const { starts, ends } = this;
    [this.starts, this.ends] = [new Int32Array(capacity), new Int32Array(capacity)];
    this.starts.set(starts);
    this.ends.set(ends);
  }
}
