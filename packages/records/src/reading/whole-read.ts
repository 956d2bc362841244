import type { ByteRange } from "@x/channel";
import type { OpenFile } from "../file/open-file";
import type { Warnings } from "../file/warnings";
import type { ReadOptions } from "../options";

/**
 * Warns a task that covers the whole file without its split: by reading to the end, or by a lookup. It does so once for
 * every split, and the results add up to a multiple of the truth. Reading only the first records is fine.
 */
export function noteWholeRead(
  { taskSplit, warnings }: OpenFile,
  { split }: Pick<ReadOptions, "split">,
): void {
  if (taskSplit && split === undefined) warnOfWholeRead("file", taskSplit, taskSplit.file.size, warnings);
}

/** The warning itself, unless the task's split is all `size` stored bytes of its file or set. */
export function warnOfWholeRead(
  what: "file" | "set",
  taskSplit: ByteRange,
  size: number,
  warnings: Warnings,
): void {
  if (taskSplit.start === 0 && taskSplit.end === size) return;
  warnings.give(
    `the task read the whole ${what}, although it was given one split of several; pass { split } to each read, or { split: { part: 1, of: 1 } } if all of it is meant`,
  );
}
