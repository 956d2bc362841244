import type { Sink } from "@x/channel";
import { checkSink } from "@x/channel/internal";
import { encodeUtf8 } from "@x/text";
import type { LentBatch, LentBatches } from "../framing/lent-batch";
import { recordString, validPart } from "../framing/strings";

const LF = 0x0a;

/** Whether each record is already followed by one LF and then the next. */
function isLines({ bytes, starts, ends }: LentBatch): boolean {
  for (let i = 0; i < ends.length; i++) {
    if (bytes[ends[i]] !== LF || (i > 0 && starts[i] !== ends[i - 1] + 1)) return false;
  }
  return true;
}

/** Rewrites valid records as lines, in a buffer that it reuses. */
class LineJoiner {
  #buffer = new Uint8Array(0);

  join(batch: LentBatch): Uint8Array {
    const { bytes, starts, ends } = batch;
    const last = ends[ends.length - 1];
    if (isLines(batch)) return bytes.subarray(starts[0], last + 1);
    if (this.#buffer.length <= last) this.#buffer = new Uint8Array(last + 65536);
    const buffer = this.#buffer;
    buffer.set(bytes.subarray(0, last));
    let length = 0;
    for (let i = 0; i < starts.length; i++) {
      buffer.copyWithin(length, starts[i], ends[i]);
      length += ends[i] - starts[i];
      buffer[length++] = LF;
    }
    return buffer.subarray(0, length);
  }
}

/** Writes each record as UTF-8 and LF, without making strings of valid text. Returns their number. */
export async function writeBatches(batches: LentBatches, sink: Pick<Sink, "write">): Promise<number> {
  checkSink(sink);
  const joiner = new LineJoiner();
  let count = 0;
  for await (const batch of batches) {
    const { valid, error } = validPart(batch);
    if (error && batch.dialect.replacesInvalid) {
      await sink.write(
        encodeUtf8(Array.from(batch.starts, (_, i) => `${recordString(batch, i)}\n`).join("")),
      );
    } else {
      if (valid.starts.length > 0) await sink.write(joiner.join(valid));
      if (error) throw error;
    }
    count += batch.starts.length;
  }
  return count;
}
