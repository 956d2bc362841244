import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";

/**
 * Is told of each read that has come to its end. A task that reads to the end without its split does so once
 * for every split, and its results add up to a multiple of the truth. Reading only the first records is fine.
 */
export function noteReadToEnd(
  { taskSplit, warnings }: OpenFile,
  { split }: Pick<ReadOptions, "split">,
): void {
  if (!taskSplit || split !== undefined) return;
  if (taskSplit.start === 0 && taskSplit.end === taskSplit.file.size) return;
  warnings.give(
    "the task read the whole file, although it was given one split of several; pass { split } to each read",
  );
}
