import type { Sink } from "@x/channel";
import { checkSink } from "@x/channel/internal";
import { encodeUtf8 } from "@x/text/internal";
import { RecordJoiner } from "../framing/join-records";
import type { LentBatch, LentBatches } from "../framing/lent-batch";
import { recordString, validPart } from "../framing/strings";
import type { Pieces } from "./pieces";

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

/** Whole lines in UTF-8, each ended by LF. The bytes are lent until the next are asked for. */
export interface Lines {
  readonly bytes: Uint8Array;
  readonly count: number;
}

/** Each record as a line, without making strings of valid text. */
export async function* linesOfBatches(batches: LentBatches): AsyncGenerator<Lines, void, void> {
  const joiner = new RecordJoiner();
  for await (const batch of batches) {
    const { valid, error } = validPart(batch);
    if (error && batch.dialect.replacesInvalid) {
      const lines = Array.from(batch.starts, (_, i) => `${recordString(batch, i)}\n`);
      yield { bytes: encodeUtf8(lines.join("")), count: lines.length };
    } else {
      if (valid.starts.length > 0) yield { bytes: asLines(valid, joiner), count: valid.starts.length };
      if (error) throw error;
    }
  }
}

/** Returns the number of lines. */
export async function writeLines(lines: AsyncIterable<Lines>, sink: Pick<Sink, "write">): Promise<number> {
  checkSink(sink);
  let written = 0;
  for await (const { bytes, count } of lines) {
    await sink.write(bytes);
    written += count;
  }
  return written;
}

/** Returns the number of bytes. */
export async function writePieces(pieces: Pieces, sink: Pick<Sink, "write">): Promise<number> {
  checkSink(sink);
  let written = 0;
  for await (const { bytes } of pieces) {
    written += bytes.length;
    await sink.write(bytes);
  }
  return written;
}
