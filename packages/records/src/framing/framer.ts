import { ByteRing } from "@x/ring";
import type { Dialect } from "../text/dialect";
import { type Frame, sliceFrame } from "./frame";
import { Scanner } from "./scanner";

/** A frame's string stays small enough for the young generation's ordinary pages, even at two bytes a character. */
const FRAME_BYTES = 48 * 1024;

/** Where in the file a run of records starts. */
export type Origin = Pick<Frame, "offset" | "number" | "isFromStart">;

/**
 * Cuts chunks of bytes into frames of records. A record that is not complete waits in a ring. As soon as
 * that is longer than the dialect allows it is given as it is, for `withinLimit` to judge, and its rest is dropped.
 */
export class Framer {
  readonly #dialect: Dialect;
  readonly #isFromStart: boolean;
  readonly #firstWanted: number;
  readonly #scanner: Scanner;
  readonly #open = new ByteRing({ capacity: 1024, maxCapacity: 2 ** 31 - 1, grow: "double" });
  #starts = new Int32Array(0);
  #ends = new Int32Array(0);
  /** The offset just past the bytes taken, and the records given. */
  #offset: number;
  #number: number;
  /** Whether the open record has been given, cut short, so that the rest of it is dropped. */
  #isCut = false;

  /** Records before number `firstWanted` are not held, so they may be given cut short. */
  constructor(dialect: Dialect, origin: Origin, firstWanted: number) {
    this.#firstWanted = firstWanted;
    this.#dialect = dialect;
    this.#scanner = new Scanner(dialect.delimiter);
    this.#isFromStart = origin.isFromStart;
    this.#offset = origin.offset;
    this.#number = origin.number;
  }

  *push(chunk: Uint8Array): Generator<Frame> {
    const open = this.#open;
    const { maxRecordBytes, delimiter } = this.#dialect;
    for (let at = 0; at < chunk.length; at += FRAME_BYTES) {
      const window = this.#scanner.window(chunk, at, FRAME_BYTES);
      const before = open.length;
      const count = this.#scanner.find(window, before);
      this.#offset += Math.min(FRAME_BYTES, chunk.length - at);
      if (this.#isCut && count === 0) continue;
      if (before > 0 || count === 0) open.writeAll(window);
      if (count > 0) {
        const { starts, ends } = this.#scanner.engine;
        const rest = window.subarray(starts[count] - before);
        yield* this.#frames(
          before > 0 ? open.contiguous() : window,
          starts.subarray(0, count),
          ends.subarray(0, count),
        );
        open.clear();
        open.writeAll(rest);
      }
      const most = this.#number < this.#firstWanted ? 0 : maxRecordBytes;
      // The ring may end with all but the last byte of a delimiter.
      if (open.length >= most + (delimiter?.length ?? 1)) {
        yield* this.finish();
        open.clear();
        // It is counted when its end is found.
        this.#number--;
        this.#isCut = true;
      }
    }
  }

  /** The last record, if it has no end. */
  *finish(): Generator<Frame> {
    const bytes = this.#open.contiguous();
    if (bytes.length > 0) yield* this.#frames(bytes, Int32Array.of(0), Int32Array.of(bytes.length));
  }

  /** The bounds are copied, because the engine is shared. */
  *#frames(bytes: Uint8Array, starts: Int32Array, ends: Int32Array): Generator<Frame> {
    const count = starts.length;
    if (count > this.#starts.length)
      [this.#starts, this.#ends] = [new Int32Array(count * 2), new Int32Array(count * 2)];
    this.#starts.set(starts);
    this.#starts[0] = 0;
    this.#ends.set(ends);
    const frame: Frame = {
      bytes,
      starts: this.#starts.subarray(0, count),
      ends: this.#ends.subarray(0, count),
      offset: this.#offset - bytes.length,
      number: this.#number,
      isFromStart: this.#isFromStart,
      dialect: this.#dialect,
    };
    const from = Number(this.#isCut);
    this.#isCut = false;
    this.#number += count;
    if (from < count) yield from === 0 ? frame : sliceFrame(frame, from);
  }
}
