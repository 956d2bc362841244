import type { ByteRange, InputLocation, SourceOptions, WaitOptions } from "@x/channel";
import type { FormatName } from "@x/codec";
import type { CacheOptions } from "@x/slice-cache";
import type { Split, SplitPart } from "./splits/split";

/** How a file is opened. `signal` covers the opening alone. */
export interface OpenOptions extends SourceOptions {
  /** Found from the first bytes by default. One that is given is believed, without a warning. `deflate` is raw deflate. */
  format?: FormatName;
  /** Threads that decode: all cores by default, and with 1 the calling thread. Small files start none. */
  threads?: number;
  /** Whether foreign bytes after the last stream are an error, as they are by default. */
  trailing?: "error" | "ignore";
  /** Where the index is, or false for none. By default `FILE.xioi` is used if it lies beside a local file. */
  index?: Exclude<InputLocation, AsyncIterable<Uint8Array>> | false;
  /** Tunes the cache in front of a remote file, or puts one in front of any source; false for none. */
  cache?: CacheOptions | false;
  /** Told, once for each cause, of what is read but deserves a look. By default `process.emitWarning` or `console.warn`. */
  onWarning?: (message: string) => void;
}

/** How far a read has come. */
export interface Progress {
  /** Stored bytes done. */
  readonly stored: number;
  /** The stored size of the file or the split, if it is known. */
  readonly total: number | undefined;
  /** Decoded bytes so far. */
  readonly decoded: number;
}

/** Options of any call that reads through a file. */
export interface ProgressOptions extends WaitOptions {
  /** Called about once a chunk, and at the end. */
  onProgress?: (progress: Progress) => void;
}

/** How bytes become records and text. All splits of a file must be read with the same. */
export interface RecordOptions {
  /** The record end, of at most 1,024 bytes. Without it LF, CRLF and CR each end a record. */
  delimiter?: string | Uint8Array;
  /** A WHATWG label: UTF-8 by default. A byte-order mark overrides it. */
  encoding?: string;
  /** What invalid text gives: `ERR_INVALID_TEXT` by default, or U+FFFD. */
  invalid?: "error" | "replace";
  /** The longest record that is held in memory: 256 MiB by default. */
  maxRecordBytes?: number;
  /** What a longer record gives: `ERR_LIMIT` by default, or the whole characters that fit. `grep` searches only those. */
  tooLong?: "error" | "cut";
}

/** Which records a read gives, and how they are cut and decoded. */
export interface ReadOptions extends ProgressOptions, RecordOptions {
  /** Reads only this split: one from `splits()`, or `{ part, of }` for one of equal parts. */
  split?: Split | SplitPart;
  /** The file's first so many lines are its header, and are left out in whichever split they lie. */
  headerLines?: number;
  /** Leaves out this many records after the header. With a split, it does so at the start of that split. */
  skip?: number;
  /** Stops after this many records. */
  limit?: number;
}

/** For decoded bytes. With a split, `delimiter` and `encoding` say where it starts and ends. */
export interface BytesOptions extends ProgressOptions, Pick<ReadOptions, "split" | "delimiter" | "encoding"> {
  /** Decoded offsets, instead of a split: from the start and to the end by default. What lies past the end is left out. */
  range?: Partial<ByteRange>;
}
