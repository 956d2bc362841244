import type { LentBatch } from "./lent-batch";

/** A larger buffer is not kept for the next batch. */
const MOST_KEPT = 2 ** 20;

/** Puts one byte after each record, in a buffer that it reuses. */
export class RecordJoiner {
  #buffer = new Uint8Array(0);

  /** Lends the records, each followed by `separator`, after `room` bytes that the caller may set. */
  join({ bytes, starts, ends }: LentBatch, separator: number, room = 0): Uint8Array {
    const count = starts.length;
    const run = bytes.subarray(starts[0], ends[count - 1]);
    // Where records have no bytes between them, the copy must lie so far on that nothing overtakes it.
    let isTight = false;
    for (let i = 1; i < count && !isTight; i++) isTight = starts[i] === ends[i - 1];
    const copyAt = room + (isTight ? count : 0);
    const size = copyAt + run.length + 1;
    const buffer = size <= this.#buffer.length ? this.#buffer : new Uint8Array(size + 65536);
    if (buffer.length <= MOST_KEPT) this.#buffer = buffer;
    buffer.set(run, copyAt);
    const shift = copyAt - starts[0];
    let length = room;
    for (let i = 0; i < count; i++) {
      if (length !== starts[i] + shift) buffer.copyWithin(length, starts[i] + shift, ends[i] + shift);
      length += ends[i] - starts[i];
      buffer[length++] = separator;
    }
    return buffer.subarray(0, length);
  }
}
