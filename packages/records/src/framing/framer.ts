import { ByteRing } from "@x/ring";
import type { RecordScanner } from "../record-formats/record-format";
import type { Dialect } from "../text/dialect";
import { type LentBatch, sliceBatch } from "./lent-batch";

/**
 * A batch is often turned into one string. At this size, even with two bytes a character, V8 keeps that among
 * its ordinary young objects, which are the cheapest to make and to free.
 */
const BATCH_BYTES = 48 * 1024;

/** Where in the file a run of records starts. */
export type Origin = Pick<LentBatch, "offset" | "number" | "isFromStart">;

/**
 * Cuts chunks of bytes into batches of whole records. The start of an unfinished record is held until its end
 * comes. A record that grows too long to hold is given at once, cut short, and the rest of it is dropped;
 * whether that is an error is for `withinLimit` to say, where records are delivered.
 */
export class Framer {
  readonly #dialect: Dialect;
  readonly #isFromStart: boolean;
  readonly #firstWanted: number;
  readonly #scanner: RecordScanner;
  readonly #held = new ByteRing({ capacity: 1024, maxCapacity: 2 ** 31 - 1, grow: "double" });
  #starts = new Int32Array(0);
  #ends = new Int32Array(0);
  /** The offset just past the bytes that were taken. */
  #offset: number;
  /** The number of the unfinished record. */
  #number: number;
  /** Whether the unfinished record has been given, cut short. */
  #isCut = false;

  /** Records before number `firstWanted` are only passed over, so none of their bytes are held. */
  constructor(dialect: Dialect, origin: Origin, firstWanted: number) {
    this.#firstWanted = firstWanted;
    this.#dialect = dialect;
    this.#scanner = dialect.recordFormat.scanner();
    this.#isFromStart = origin.isFromStart;
    this.#offset = origin.offset;
    this.#number = origin.number;
  }

  *push(bytes: Uint8Array): Generator<LentBatch> {
    const held = this.#held;
    for (let at = 0; at < bytes.length; at += BATCH_BYTES) {
      const chunk = bytes.subarray(at, at + BATCH_BYTES);
      const heldBefore = held.length;
      const count = this.#scanner.scan(chunk, heldBefore);
      const unfinished = this.#scanner.starts[count];
      this.#offset += chunk.length;
      if (this.#isCut && count === 0) continue;

      if (heldBefore > 0) held.writeAll(chunk);
      if (count > 0) yield* this.#completed(heldBefore > 0 ? held.contiguous() : chunk, count);
      if (unfinished < heldBefore) held.skip(unfinished);
      else {
        // Starting anew keeps the ring from wrapping round, which would cost a copy.
        held.clear();
        held.writeAll(chunk.subarray(unfinished - heldBefore));
      }

      const most = this.#number < this.#firstWanted ? 0 : this.#dialect.maxRecordBytes;
      if (held.length >= most + this.#dialect.recordFormat.lookahead) {
        yield this.#heldRecord();
        held.clear();
        this.#isCut = true;
      }
    }
  }

  /** At the end of the data: the last record, if it has no end. */
  *finish(): Generator<LentBatch> {
    if (this.#scanner.finish() && !this.#isCut) yield this.#heldRecord();
  }

  /** The records that the scanner has just found, without a first one that was given already. */
  *#completed(bytes: Uint8Array, count: number): Generator<LentBatch> {
    if (count > this.#starts.length)
      [this.#starts, this.#ends] = [new Int32Array(count * 2), new Int32Array(count * 2)];
    // Copies, because another reader may use the scanner's arrays while this batch is lent.
    this.#starts.set(this.#scanner.starts.subarray(0, count));
    this.#ends.set(this.#scanner.ends.subarray(0, count));
    const batch = this.#batch(bytes, this.#starts.subarray(0, count), this.#ends.subarray(0, count));
    const wasCut = this.#isCut;
    this.#isCut = false;
    this.#number += count;
    if (!wasCut) yield batch;
    else if (count > 1) yield sliceBatch(batch, 1);
  }

  #heldRecord(): LentBatch {
    const bytes = this.#held.contiguous();
    return this.#batch(bytes, Int32Array.of(0), Int32Array.of(bytes.length));
  }

  #batch(bytes: Uint8Array, starts: Int32Array, ends: Int32Array): LentBatch {
    const offset = this.#offset - bytes.length;
    return {
      bytes,
      starts,
      ends,
      offset,
      number: this.#number,
      isFromStart: this.#isFromStart,
      dialect: this.#dialect,
    };
  }
}
