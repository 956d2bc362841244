import type { NameFilters, WaitOptions } from "@x/channel";
import type { FileInfo, InfoOptions } from "./inspecting/file-info";
import type { OpenOptions, ProgressOptions, ReadOptions } from "./options";
import type { RecordFile } from "./record-file";
import type { RecordReader } from "./record-reader";
import type { SetSplit } from "./splits/set-split";
import type { Split, SplitPlan } from "./splits/split";

/** How a set is opened. The options of `open` hold for each of its files. */
export interface SetOptions extends OpenOptions, NameFilters {
  /** Told of each file that can't be read to its end, after which reading goes on. Without it the read throws. */
  onError?: (error: Error, name: string) => void;
}

/** Which files of a set are gone through. */
export interface FilesOptions extends ProgressOptions, Pick<ReadOptions, "split"> {}

/** One file of a set. It is closed when the loop moves on. */
export interface SetFile {
  /** Its path or address without secrets. A member's name follows its archive's, after a slash. */
  readonly name: string;
  /** Open until the loop moves on. */
  readonly file: RecordFile;
  /** Set if only a part of the file belongs to the set's split. Pass it to each read. */
  readonly split?: Split;
}

/** A file of a set that has not been opened. */
export interface SetEntry {
  /** As that of a `SetFile`. */
  readonly name: string;
  /** Its stored size, or for a member the size of its content. Undefined for a stream. */
  readonly size: number | undefined;
}

/** What a set consists of. */
export interface SetInfo {
  /** Files, with an archive counted as its members. Absent for a large compressed tar, unless it is scanned. */
  readonly files?: number;
  /** The stored bytes of the files and archives, if all are known. */
  readonly size?: number;
  /** How many files have each extension. Those without one are counted under the empty string. */
  readonly extensions: Record<string, number>;
  /** The file with the greatest `size`. */
  readonly largest?: SetEntry;
  /** Hidden files and folders that are not read: how many, and the first 20. */
  readonly leftOut: { readonly count: number; readonly names: string[] };
  /** What the first file that is not empty is like. */
  readonly first?: FileInfo & { readonly name: string };
  /** If the set is one tar: what that file is like. */
  readonly tar?: FileInfo;
}

/**
 * Many files read as one, in order. Each has its own format, encoding and header, and no record spans two.
 * `skip` and `limit` count across files, and `header` is the first file's. Errors name their file, in the
 * message and as `fileName`. The files are listed once, when a read first needs them.
 */
export interface RecordSet extends RecordReader {
  /** Opens one file after another. */
  files(options?: FilesOptions): AsyncIterable<SetFile>;
  /** The files' names and sizes. It opens only what is named as an archive. */
  list(options?: FilesOptions): AsyncIterable<SetEntry>;
  /** A file of up to 32 MiB goes whole to the split that holds its first byte, and a larger one is cut. */
  splits(plan: SplitPlan, options?: WaitOptions): Promise<SetSplit[]>;
  /** How many files there are of which kinds, and what the first is like. */
  info(options?: InfoOptions): Promise<SetInfo>;
}
