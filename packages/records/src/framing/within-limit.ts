// A record's length is judged only where it is delivered, so that one that is passed over fails nothing.
import { XioError } from "@x/channel";
import { type Frame, sliceFrame } from "./frame";

/** Record `index` alone, with the whole characters of its first `length` bytes. It must be longer than that. */
function cutRecord(frame: Frame, index: number, length: number): Frame {
  const start = frame.starts[index];
  let end = start + length;
  for (let left = 3; left > 0 && end > start && (frame.bytes[end] & 0xc0) === 0x80; left--) end--;
  return {
    ...sliceFrame(frame, index, index + 1),
    bytes: frame.bytes.subarray(0, end),
    ends: Int32Array.of(end),
  };
}

function tooLong({ number, isFromStart }: Frame, index: number, most: number): XioError {
  const which = `record ${number + index + 1}${isFromStart ? "" : " of the part that was read"}`;
  const message = `${which} is longer than ${most} bytes; check the delimiter, or raise --max-record (maxRecordBytes)`;
  return new XioError("ERR_LIMIT", message);
}

/** The frame's records. One of over `most` bytes is cut, or ends them with `ERR_LIMIT`, as the dialect says. */
export function* withinLimit(frame: Frame, most = frame.dialect.maxRecordBytes): Generator<Frame> {
  const { bytes, starts, ends } = frame;
  let from = 0;
  for (let i = 0; bytes.length > most && i < starts.length; i++) {
    if (ends[i] - starts[i] <= most) continue;
    if (i > from) yield sliceFrame(frame, from, i);
    if (!frame.dialect.cuts) throw tooLong(frame, i, most);
    yield cutRecord(frame, i, most);
    from = i + 1;
  }
  if (from < starts.length) yield from === 0 ? frame : sliceFrame(frame, from);
}
