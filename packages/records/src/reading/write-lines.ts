import type { Sink } from "@x/channel";
import { checkSink } from "@x/channel/internal";
import { encodeUtf8 } from "@x/text";
import { RecordJoiner } from "../framing/join-records";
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

function asLines(batch: LentBatch, joiner: RecordJoiner): Uint8Array {
  const { bytes, starts, ends } = batch;
  return isLines(batch) ? bytes.subarray(starts[0], ends[ends.length - 1] + 1) : joiner.join(batch, LF);
}

/** Writes each record as UTF-8 and LF, without making strings of valid text. Returns their number. */
export async function writeBatches(batches: LentBatches, sink: Pick<Sink, "write">): Promise<number> {
  checkSink(sink);
  const joiner = new RecordJoiner();
  let count = 0;
  for await (const batch of batches) {
    const { valid, error } = validPart(batch);
    if (error && batch.dialect.replacesInvalid) {
      await sink.write(
        encodeUtf8(Array.from(batch.starts, (_, i) => `${recordString(batch, i)}\n`).join("")),
      );
    } else {
      if (valid.starts.length > 0) await sink.write(asLines(valid, joiner));
      if (error) throw error;
    }
    count += batch.starts.length;
  }
  return count;
}
