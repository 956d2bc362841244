import { describePlace } from "../record-formats/scan";
import type { Dialect } from "../text/dialect";

/** One or more whole records in UTF-8, as readers pass them on. The arrays are lent until the next batch is asked for. */
export interface LentBatch {
  readonly bytes: Uint8Array;
  /** Record `i` is `bytes[starts[i], ends[i])`, without its delimiter. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** How many bytes and records come before it: in the file if `isFromStart`, else in the part read. */
  readonly offset: number;
  readonly number: number;
  readonly isFromStart: boolean;
  /** Whether it is a line of the header instead, which has no number or offset. */
  readonly isHeader?: boolean;
  readonly dialect: Dialect;
}

export type LentBatches = AsyncGenerator<LentBatch, void, void>;

/** The records `[from, to)` of a batch. */
export function sliceBatch(batch: LentBatch, from: number, to?: number): LentBatch {
  return {
    ...batch,
    starts: batch.starts.subarray(from, to),
    ends: batch.ends.subarray(from, to),
    number: batch.number + from,
  };
}

/** Where a record lies, for a message. */
export const placeOf = ({ offset, number, starts, isFromStart }: LentBatch, index: number): string =>
  describePlace({ offset: offset + starts[index], number: number + index, isFromStart });

/** A copy that stays valid. */
export function copyBatch(batch: LentBatch): LentBatch {
  const bytes = new Uint8Array(batch.bytes.subarray(0, batch.ends.at(-1)));
  return { ...batch, bytes, starts: batch.starts.slice(), ends: batch.ends.slice() };
}
