import { type ByteRange, type WaitOptions, XioError } from "@x/channel";
import { call, errorWithRemedy, remedy } from "@x/channel/internal";
import type { OpenFile } from "../file/open-file";
import { isSetSplit, type SetSplit } from "../splits/set-split";
import { checkSplit, isSplitPart, partRange, type Split, type SplitPart } from "../splits/split";

/** The stored range of a split, once it is known to belong to this file; without one, all of it. */
export async function selectRange(
  file: OpenFile,
  split: Split | SetSplit | SplitPart | undefined,
  options: WaitOptions,
): Promise<ByteRange> {
  const { source, fingerprinter } = file.seekable("reading a split");
  const { size } = source;
  if (split === undefined) return { start: 0, end: size };
  if (isSplitPart(split)) return partRange(size, split);
  if (isSetSplit(split))
    throw errorWithRemedy(
      TypeError,
      "this is a split of a set, not of one file",
      remedy`give it to ${call("openAll")}`,
    );
  checkSplit(split);
  const difference = await fingerprinter.compare(split.file, options);
  if (difference) {
    throw new XioError(
      "ERR_SOURCE_CHANGED",
      `this is not the file that was split: ${difference}; make the splits again`,
    );
  }
  return split;
}
