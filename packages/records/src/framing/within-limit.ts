// A record's length is judged only where it is delivered, so that one that is passed over fails nothing.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { type LentBatch, sliceBatch } from "./lent-batch";

/** Record `index` alone, with the whole characters of its first `length` bytes. It must be longer than that. */
function cutRecord(batch: LentBatch, index: number, length: number): LentBatch {
  const start = batch.starts[index];
  let end = start + length;
  // A UTF-8 character has up to three bytes of the form 10xxxxxx after its first.
  for (let left = 3; left > 0 && end > start && (batch.bytes[end] & 0xc0) === 0x80; left--) end--;
  return {
    ...sliceBatch(batch, index, index + 1),
    bytes: batch.bytes.subarray(0, end),
    ends: Int32Array.of(end),
  };
}

function tooLong({ number, isFromStart, dialect }: LentBatch, index: number, most: number): XioError {
  const which = `record ${number + index + 1}${isFromStart ? "" : " of the part that was read"}`;
  let suspect = remedy`the delimiter`;
  if (dialect.table) suspect = remedy`that its quotes are closed`;
  if (dialect.path) suspect = remedy`that ${option("path")} leads to the records`;
  return new XioError("ERR_LIMIT", `${which} is longer than ${most} bytes`, {
    remedy: remedy`check ${suspect}, or raise ${option("maxRecordBytes")}`,
  });
}

/** The batch's records. One of over `most` bytes is cut, or ends them with `ERR_LIMIT`, as the dialect says. */
export function* withinLimit(batch: LentBatch, most = batch.dialect.maxRecordBytes): Generator<LentBatch> {
  const { bytes, starts, ends } = batch;
  let from = 0;
  for (let i = 0; bytes.length > most && i < starts.length; i++) {
    if (ends[i] - starts[i] <= most) continue;
    if (i > from) yield sliceBatch(batch, from, i);
    if (!batch.dialect.cutsLong) throw tooLong(batch, i, most);
    yield cutRecord(batch, i, most);
    from = i + 1;
  }
  if (from < starts.length) yield from === 0 ? batch : sliceBatch(batch, from);
}
