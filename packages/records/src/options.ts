import type { ByteRange, InputLocation, SourceOptions, WaitOptions } from "@x/channel";
import type { DecodingProgress, FormatName } from "@x/codec";
import type { CacheOptions } from "@x/slice-cache";
import type { RecordFormat } from "./record-formats/record-format";
import type { SetSplit } from "./splits/set-split";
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

/** How far a read has come. Its `total` is the stored size of the file, the set or the split. */
export interface Progress extends DecodingProgress {
  /** In a set: how many files are done, and how many there are once that is known. */
  readonly files?: { readonly done: number; readonly total: number | undefined };
}

/** Options of any call that reads through a file. */
export interface ProgressOptions extends WaitOptions {
  /** Called about once a chunk, and at the end. */
  onProgress?: (progress: Progress) => void;
}

/** How a table is written. They have no effect on other record formats. */
export interface CsvOptions {
  /** One ASCII character. By default a comma, semicolon, tab or `|`, whichever fits the first rows. */
  separator?: string;
  /** One ASCII character: `"` by default. Empty turns quoting off. */
  quote?: string;
  /** One ASCII character that makes a following quote, separator, line end or escape plain text. A doubled quote always is. */
  escape?: string;
  /** Whether a row of names comes first, as by default; or the names for a table that has none. */
  header?: boolean | readonly string[];
  /** Whether rows whose fields are all empty are left out with a warning, as by default. */
  emptyRows?: "drop" | "keep";
}

/** What a record is. All splits of a file must be read with the same, and an index counts by them. */
export interface FramingOptions extends CsvOptions {
  /** Lines by default. With `json`, a record is each top-level value, or each element if the data is one array. */
  recordFormat?: "lines" | "csv" | "json" | "fastq" | RecordFormat;
  /** A record starts at each line whose first 64 KiB match. A string is read as by `grep -E`. */
  recordStart?: string | RegExp;
  /** The end of a line, of at most 1,024 bytes. Without it LF, CRLF and CR each end one. */
  delimiter?: string | Uint8Array;
  /** The file's first so many lines are its header, and are left out in whichever split they lie. In CSV the last has the names. */
  headerLines?: number;
  /** Lines that start with this, between records, are left out. Those at the top belong to the header. */
  comment?: string;
  /** Where JSON's records lie, as jq spells it: `.` is each top-level value, `.[]` its elements, `.a.b[]` those under keys. */
  path?: string;
  /** A WHATWG label: UTF-8 by default. A byte-order mark overrides it. */
  encoding?: string;
}

/** How bytes become records and text. */
export interface RecordOptions extends FramingOptions {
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
  split?: Split | SetSplit | SplitPart;
  /** Has a split scan for its first record, and never guess. All splits of a file must be read with the same. */
  exactSplits?: boolean;
  /** Instead of a split: starts at the record at this offset, as `records` or `matches` gave it without a split. */
  offset?: number;
  /** Leaves out this many records after the header. With a split, it does so at the start of that split. */
  skip?: number;
  /** Stops after this many records. */
  limit?: number;
}

/** Which fields `rows` makes, and in what form. */
export interface RowOptions extends ReadOptions {
  /** The columns to make, by name: all by default. Without a header they are called `column1` and so on. */
  columns?: readonly string[];
  /** Objects by default, and arrays where `header` is false. */
  as?: "object" | "array";
  /** Accepts rows with more or fewer fields than the header. Missing fields are absent, and extra ones are `columnN`. */
  ragged?: boolean;
}

/** For decoded bytes. With a split, what a record is decides where it starts and ends. */
export interface BytesOptions
  extends ProgressOptions,
    Omit<FramingOptions, "headerLines">,
    Pick<ReadOptions, "split" | "exactSplits"> {
  /** Decoded offsets, instead of a split: from the start and to the end by default. What lies past the end is left out. */
  range?: Partial<ByteRange>;
}

/** Which records `between` gives. Keys compare by their bytes. */
export interface BetweenOptions extends Omit<ReadOptions, "skip" | "offset"> {
  /** The least key. */
  from?: string;
  /** The first key that is left out. */
  to?: string;
  /** A record's key is the first match of this; by default the record itself. A string is read as by `grep -E`. */
  key?: string | RegExp;
  /** How many bytes from its place in the order a record may lie: 1 MiB by default. */
  slack?: number;
}
