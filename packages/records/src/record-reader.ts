import type { Sink, WaitOptions } from "@x/channel";
import type { RecordBatch } from "./framing/record-batch";
import type { GrepMatch, GrepOptions, GrepPattern } from "./grep/options";
import type { BetweenOptions, BytesOptions, ReadOptions, RowOptions } from "./options";
import type { Batched } from "./reading/forms";
import type { SetSplit } from "./splits/set-split";
import type { Split, SplitPlan } from "./splits/split";

/**
 * What a file and a set of files have in common. Any number of reads may run at once. Each iteration of a
 * result reads anew, only as fast as it is consumed, and gives all that came before a fault before it throws.
 * A stream can be read only once.
 */
export interface RecordReader extends AsyncDisposable {
  /** The records as strings, without their ends. A line that is kept keeps up to 100 KB around it in memory. */
  lines(options?: ReadOptions): AsyncIterable<string>;
  /** The same lines, many for each await, which is about twice as fast. No batch is empty. */
  batches(options?: ReadOptions): AsyncIterable<string[]>;
  /** The records as bytes and offsets. No string is made and no text is checked. */
  records(options?: ReadOptions): AsyncIterable<RecordBatch>;
  /** The rows of CSV as arrays of their fields. */
  rows(options: RowOptions & ({ as: "array" } | { header: false; as?: undefined })): Batched<string[]>;
  /** The rows of CSV as objects, by the names in the header. A field that is kept keeps up to 100 KB in memory. */
  rows(options?: RowOptions): Batched<Record<string, string>>;
  /** The values of JSON, parsed: each top-level one, the elements if the data is one array, or those at `path`. */
  json<T = unknown>(options?: ReadOptions): Batched<T>;
  /** The lines above the first record, whatever the split. A stream can still be read afterwards. */
  header(options?: ReadOptions): Promise<string[]>;
  /** The decoded bytes, exactly. */
  bytes(options?: BytesOptions): AsyncIterable<Uint8Array>;
  /** The number of records. No text is checked, and no record is too long. */
  count(options?: ReadOptions): Promise<number>;

  /** Writes what `bytes` gives, without copying it, and returns the count. The sink stays open. */
  writeBytes(sink: Pick<Sink, "write">, options?: BytesOptions): Promise<number>;
  /** Writes each line as UTF-8 and LF, without making strings, and returns the count. The sink stays open. */
  writeLines(sink: Pick<Sink, "write">, options?: ReadOptions): Promise<number>;

  /** Cuts the stored bytes into splits, which together hold every record exactly once. */
  splits(plan: SplitPlan, options?: WaitOptions): Promise<Split[] | SetSplit[]>;
  /** The last `count` lines, or all if there are fewer. */
  tail(count: number, options?: Omit<ReadOptions, "skip" | "limit">): Promise<string[]>;

  /**
   * The records whose key is in `[from, to)`, where keys are nearly in order, as the times in a log are. A record without
   * a key goes with the one before it. Disorder that it meets gives `ERR_UNSORTED`.
   */
  between(options: BetweenOptions): AsyncIterable<string>;

  /**
   * The lines that hold a match. A string is a literal unless `syntax` says otherwise, and a RegExp's
   * `g` and `y` flags are ignored. Only the lines that are given are checked as text.
   */
  grep(pattern: GrepPattern, options?: GrepOptions): AsyncIterable<string>;
  /** The same lines with their numbers and offsets, many for each await. No batch is empty. */
  matches(pattern: GrepPattern, options?: GrepOptions): AsyncIterable<GrepMatch[]>;
  /** How many lines `grep` selects. No text is checked. */
  countMatches(pattern: GrepPattern, options?: GrepOptions): Promise<number>;

  /** Stops every read and frees everything. Later calls give `ERR_CLOSED`. */
  close(): Promise<void>;
}
