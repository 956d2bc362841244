import type { Dialect } from "../text/dialect";

/** One or more whole records in UTF-8. The arrays are lent until the next frame is asked for. */
export interface Frame {
  readonly bytes: Uint8Array;
  /** Record `i` is `bytes[starts[i], ends[i])`, without its delimiter. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** How many bytes and records come before it: in the file if `isFromStart`, else in the part read. */
  readonly offset: number;
  readonly number: number;
  readonly isFromStart: boolean;
  readonly dialect: Dialect;
}

export type Frames = AsyncGenerator<Frame, void, void>;

/** The records `[from, to)` of a frame. */
export function sliceFrame(frame: Frame, from: number, to?: number): Frame {
  return {
    ...frame,
    starts: frame.starts.subarray(from, to),
    ends: frame.ends.subarray(from, to),
    number: frame.number + from,
  };
}

/** A frame that is not lent. */
export function copyFrame(frame: Frame): Frame {
  const bytes = new Uint8Array(frame.bytes.subarray(0, frame.ends.at(-1)));
  return { ...frame, bytes, starts: frame.starts.slice(), ends: frame.ends.slice() };
}
