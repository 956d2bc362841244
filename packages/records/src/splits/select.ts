import { type ByteRange, type WaitOptions, XioError } from "@x/channel";
import type { StoredFile } from "../file/stored-file";
import { checkSplit, partRange, type Split, type SplitPart } from "./split";

/** The stored range of a split, once it is known to belong to this file; without one, all of it. */
export async function selectRange(
  file: StoredFile,
  split: Split | SplitPart | undefined,
  options: WaitOptions,
): Promise<ByteRange> {
  const { size } = file.seekable("reading a split");
  if (split === undefined) return { start: 0, end: size };
  if (typeof split === "object" && split !== null && "part" in split) return partRange(size, split);
  checkSplit(split);
  const difference = await file.fingerprinter.compare(split.file, options);
  if (difference) {
    throw new XioError(
      "ERR_SOURCE_CHANGED",
      `this is not the file that was split: ${difference}; make the splits again`,
    );
  }
  return split;
}
