// A thread reads its share of a local file by itself, a little at a time, so that the bytes stay in its core's cache.
import { XioError } from "@x/channel";
import { LF, lineEnds } from "../record-formats/lines/line-ends";

/** A split of lines in a plain file that is open. */
export interface FileShare {
  readonly descriptor: number;
  readonly size: number;
  readonly start: number;
  readonly end: number;
  /** Whether a line is known to start at `start`, as at the start of the data. */
  readonly startsLine: boolean;
}

/** A line end is near as a rule, so the search for one reads this little at a time. */
const PROBE_BYTES = 4096;

let fs: typeof import("node:fs") | undefined;

function fill(into: Uint8Array, { descriptor }: FileShare, position: number): Uint8Array {
  // A job's script can import nothing.
  fs ??= process.getBuiltinModule("node:fs");
  for (let filled = 0; filled < into.length; ) {
    const count = fs.readSync(descriptor, into, filled, into.length - filled, position + filled);
    if (count === 0)
      throw new XioError("ERR_SOURCE_CHANGED", "The file shrank while it was being read; open it again");
    filled += count;
  }
  return into;
}

/** The split rule's boundary for the position `from`. Undefined if it lies beyond the byte at `before`. */
function boundary(share: FileShare, from: number, before: number, buffer: Uint8Array): number | undefined {
  const find = lineEnds.boundary.finder();
  const stop = Math.min(before + 1, share.size);
  for (let at = from; at < stop; at += PROBE_BYTES) {
    const found = find(fill(buffer.subarray(0, Math.min(PROBE_BYTES, stop - at)), share, at));
    if (found >= 0) return at + found;
  }
  return undefined;
}

/** The bytes up to their last LF, if that is near their end; otherwise all. Whole lines are quicker to search. */
export function toLastLine(bytes: Uint8Array): Uint8Array {
  const near = Math.max(0, bytes.length - PROBE_BYTES);
  const last = bytes.subarray(near).lastIndexOf(LF);
  return last < 0 ? bytes : bytes.subarray(0, near + last + 1);
}

/** Lends the bytes of a share's lines, in `buffer`. */
export function* chunksOfShare(share: FileShare, buffer: Uint8Array): Generator<Uint8Array> {
  const start = share.startsLine ? share.start : boundary(share, share.start, share.end, buffer);
  if (start === undefined) return;
  const end = boundary(share, share.end, share.size, buffer) ?? share.size;
  for (let at = start; at < end; ) {
    const chunk = toLastLine(fill(buffer.subarray(0, end - at), share, at));
    at += chunk.length;
    yield chunk;
  }
}
