import { type ByteRange, XioError } from "@x/channel";
import { checkCount, checkRange } from "@x/channel/internal";

/** It fixes the fields of a set's split, and which split a file or a member belongs to. */
export const SET_SPLIT_VERSION = 1;

/** A file in a split of a set. With `start` and `end`, only that range of its stored bytes belongs to the split. */
export interface SetSplitFile extends Readonly<Partial<ByteRange>> {
  /** Which of the set's locations it is from, counted from 0. Absent for the first. */
  readonly location?: number;
  /** Relative to the folder or prefix, or to the fixed part of the glob. Empty if the location is the file. */
  readonly path: string;
  /** Reading a file of another size or version gives `ERR_SOURCE_CHANGED`. */
  readonly size: number;
  /** Its ETag, or for a local file its size and modification time. */
  readonly version?: string;
}

/** A range of the stored bytes of a set's files, laid end to end. It is plain JSON, and holds no secret. */
export interface SetSplit extends Readonly<ByteRange> {
  /** Of the split's format. Another version gives `ERR_UNSUPPORTED`. */
  readonly version: number;
  /** The stored size of the whole set, the number of its locations if over 1, and the patterns that choose the members of its archives. */
  readonly set: {
    readonly size: number;
    readonly locations?: number;
    readonly include?: string[];
    readonly exclude?: string[];
  };
  /** Its files, in order, so that whoever reads it lists nothing. */
  readonly files: readonly SetSplitFile[];
}

export const isSetSplit = (split: unknown): split is SetSplit => "set" in Object(split);

function checkFile({ location = 0, path, size, version, start, end }: SetSplitFile): void {
  if (typeof path !== "string" || (version !== undefined && typeof version !== "string"))
    throw new TypeError("each file of the split must have a path, and a version that is a string");
  checkCount("the location of a split's file", location);
  checkCount("the size of a split's file", size, end ?? 0);
  if (start !== undefined || end !== undefined) checkRange(start as number, end as number);
}

/** Throws unless `split` has the shape of one that this version wrote. */
export function checkSetSplit(split: SetSplit): void {
  if (split.version !== SET_SPLIT_VERSION) {
    const message = `the split has format version ${split.version}, and this xio reads version ${SET_SPLIT_VERSION}; upgrade xio, or make the splits again`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  if (!Array.isArray(split.files)) throw new TypeError("the split does not say which files it has");
  checkCount("the size of the split's set", split.set?.size);
  for (const file of split.files) checkFile(file ?? {});
}
