import { ByteQueue } from "@x/ring/internal";
import { type Origin, Scan } from "../record-formats/scan";
import type { Dialect } from "../text/dialect";
import { type LentBatch, sliceBatch } from "./lent-batch";

/**
 * A batch is often turned into one string. At this size, even with two bytes a character, V8 keeps that among
 * its ordinary young objects, which are the cheapest to make and to free.
 */
const BATCH_BYTES = 48 * 1024;

/**
 * Cuts chunks of bytes into batches of whole records. The start of an unfinished record is held until its end
 * comes. A record that grows too long to hold is given at once, cut short, and the rest of it is dropped;
 * whether that is an error is for `withinLimit` to say, where records are delivered.
 */
export class Framer {
  readonly #dialect: Dialect;
  readonly #isFromStart: boolean;
  readonly #firstWanted: number;
  readonly #scan: Scan;
  /** The last bytes that were taken. */
  readonly #held = new ByteQueue();

  /** Records before number `firstWanted` are only passed over, so none of their bytes are held. */
  constructor(dialect: Dialect, origin: Origin, firstWanted: number) {
    this.#firstWanted = firstWanted;
    this.#dialect = dialect;
    this.#scan = new Scan(dialect.recordFormat, origin);
    this.#isFromStart = origin.isFromStart;
  }

  /** The number of the unfinished record. */
  get number(): number {
    return this.#scan.number;
  }

  *push(bytes: Uint8Array): Generator<LentBatch> {
    const [held, scan] = [this.#held, this.#scan];
    for (let at = 0; at < bytes.length; at += BATCH_BYTES) {
      const chunk = bytes.subarray(at, at + BATCH_BYTES);
      const heldBefore = held.length;
      const base = scan.offset - heldBefore;
      scan.take(chunk, base);
      if (heldBefore > 0) held.writeAll(chunk);
      if (scan.found.length > 0) yield* this.#found(heldBefore > 0 ? held.contiguous() : chunk);
      scan.throwIfFailed();

      const unfinished = scan.unfinished - base;
      if (unfinished < heldBefore && heldBefore > 0) held.skip(Math.max(0, unfinished));
      else {
        // Starting anew spares the queue a copy to its front.
        held.clear();
        held.writeAll(chunk.subarray(Math.max(0, unfinished - heldBefore)));
      }
      yield* this.#limitHeld({ isCut: unfinished < 0 });
    }
  }

  /** After the last bytes: a last record that has no end. `isLast` is false at the end of a split. */
  *finish(isLast: boolean): Generator<LentBatch> {
    const scan = this.#scan;
    scan.finish(isLast, scan.offset - this.#held.length);
    if (scan.found.length > 0) yield* this.#found(this.#held.contiguous());
    scan.throwIfFailed();
  }

  /** Of a record that is too long or not wanted it keeps only the last bytes, in which the next may have begun. */
  *#limitHeld({ isCut }: { isCut: boolean }): Generator<LentBatch> {
    const {
      recordFormat: { lookahead },
      maxRecordBytes,
    } = this.#dialect;
    const [held, { number }] = [this.#held, this.#scan];
    const isDropped = isCut || number < this.#firstWanted;
    if (held.length <= (isDropped ? 0 : maxRecordBytes) + lookahead) return;
    if (!isDropped)
      yield this.#batch(held.contiguous(), Int32Array.of(0), Int32Array.of(held.length), number);
    const last = held.contiguous().slice(held.length - lookahead);
    held.clear();
    held.writeAll(last);
  }

  /** The records that the scanner has just found, without a first one whose start was dropped. */
  *#found(bytes: Uint8Array): Generator<LentBatch> {
    const { starts, ends, length } = this.#scan.found;
    const batch = this.#batch(
      bytes,
      starts.subarray(0, length),
      ends.subarray(0, length),
      this.#scan.number - length,
    );
    if (starts[0] >= 0) yield batch;
    else if (length > 1) yield sliceBatch(batch, 1);
  }

  #batch(bytes: Uint8Array, starts: Int32Array, ends: Int32Array, number: number): LentBatch {
    const offset = this.#scan.offset - bytes.length;
    return { bytes, starts, ends, offset, number, isFromStart: this.#isFromStart, dialect: this.#dialect };
  }
}
