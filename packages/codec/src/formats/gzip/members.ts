import type { Reading } from "../../engine/decoder";
import { corrupt } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { recover } from "../../inflate/deflate-stream";
import type { Inflation, InflationStop } from "../../inflate/inflation";
import { findNextMember, readHeader, readTrailer } from "./member";
import { type GzipState, packState } from "./state";

const NOTHING = new Uint8Array(0);

/** Where to start and stop, other than at the file's ends. */
interface Bounds {
  /** The state at the input's position. */
  readonly from?: GzipState;
  /** The block to stop at, which must be reached in just this state. */
  readonly to?: Omit<GzipState, "window"> & { readonly block: number };
}

/** Inflates members block by block. What lies before `reading.start` is decoded and discarded. */
export function* inflateMembers(
  input: Input,
  reading: Reading,
  inflation: Inflation,
  { from, to }: Bounds = {},
): Steps {
  const { start, end, everyBlock } = reading;
  const last = to?.block ?? Number.POSITIVE_INFINITY;
  reading.findings.checked = true;
  for (let state = from; ; state = undefined) {
    if (!state) yield* readHeader(input);
    inflation.begin(state);
    let length = state?.length ?? 0;
    let block = input.position;
    for (let stop: InflationStop = "block-end"; stop !== "stream-end"; ) {
      const { bit, crc } = inflation;
      const before = length;
      const begins: boolean = stop === "block-end";
      if (begins) block = input.position;
      if (to && (begins ? block >= last : input.position > last + 8)) {
        if (begins && block === last && bit === to.bit && crc === to.crc && length % 2 ** 32 === to.length)
          return;
        throw corrupt("gzip", block, "the data before this block does not have the CRC that was noted");
      }
      const boundary = block < start ? start : block < end ? end : Number.POSITIVE_INFINITY;
      stop = inflation.run(input, everyBlock ? 0 : Math.min(boundary, last));
      length += inflation.output.length;
      const snapshot = (): Uint8Array =>
        packState({ bit, crc, length: before, window: inflation.windowBefore() });
      yield {
        bytes: block < start ? NOTHING : inflation.output,
        block,
        snapshot: begins ? snapshot : undefined,
      };
      yield* recover(input, stop, "gzip");
    }
    yield* readTrailer(input, inflation.crc, length);
    if (yield* findNextMember(input, reading)) continue;
    if (to) throw corrupt("gzip", input.position, "the data ends before a block that was noted");
    return;
  }
}
