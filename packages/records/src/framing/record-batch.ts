import { Text } from "@x/text";
import { copyBatch, type LentBatch } from "./lent-batch";

/**
 * Records as bytes, which stay valid and are not checked. Text in another encoding has been converted
 * to UTF-8, with 0xFF for what was invalid. Iterating gives a view of each record.
 */
export interface RecordBatch extends Iterable<Uint8Array> {
  /** The number of records: at least one. */
  readonly length: number;
  /** Holds the records, and may hold other bytes before and between them. */
  readonly bytes: Uint8Array;
  /** Record `i` is `bytes[starts[i], ends[i])`, without its delimiter. */
  readonly starts: Int32Array;
  /** Where in `bytes` each record ends. */
  readonly ends: Int32Array;
  /** The offset of `bytes[0]` in the decoded file or split; for another encoding, in its text as UTF-8. */
  readonly offset: number;
  /** A view of one record. A negative index counts from the end. */
  at(index: number): Uint8Array | undefined;
  /** One record as a `Text`: a new one, or `into`. Throws `RangeError` if there is no such record. */
  text(index: number, into?: Text): Text;
}

class Batch implements RecordBatch {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly offset: number;

  constructor({ bytes, starts, ends, offset }: LentBatch) {
    this.bytes = bytes;
    this.starts = starts;
    this.ends = ends;
    this.offset = offset;
  }

  get length(): number {
    return this.starts.length;
  }

  at(index: number): Uint8Array | undefined {
    const start = this.starts.at(index);
    return start === undefined ? undefined : this.bytes.subarray(start, this.ends.at(index));
  }

  text(index: number, into = new Text()): Text {
    const record = this.at(index);
    if (!record) throw new RangeError(`there is no record ${index} in a batch of ${this.length}`);
    return into.set(record);
  }

  *[Symbol.iterator](): Iterator<Uint8Array> {
    for (let i = 0; i < this.length; i++) yield this.bytes.subarray(this.starts[i], this.ends[i]);
  }
}

export const toRecordBatch = (batch: LentBatch): RecordBatch => new Batch(copyBatch(batch));
