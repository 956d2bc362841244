// Arrays carry no names, so nothing else would show that two files have their columns in another order.
import { option, remedy } from "@x/channel/internal";
import type { OpenFile } from "../file/open-file";
import type { RowOptions } from "../options";
import { makesArrays } from "./row-shapes";

/** What the reads of several files share when their rows go to one place. */
export interface WatchedOptions extends RowOptions {
  watch?: ColumnWatch;
}

/** Whether a field of these rows is known only by its position. */
export const goesByPosition = (options: RowOptions): boolean => !options.columns && makesArrays(options);

/** The columns of one file. */
export interface FileColumns {
  readonly fileName: string | undefined;
  readonly names: readonly string[];
}

/** Warns of each file whose columns are not those of the first. */
export class ColumnWatch {
  first: FileColumns | undefined;

  compare(file: OpenFile, names: readonly string[]): void {
    if (names.length === 0) return;
    this.first ??= { fileName: file.name, names };
    if (JSON.stringify(names) === JSON.stringify(this.first.names)) return;
    file.warnings.give(
      `its columns are not those of ${this.first.fileName ?? "the first file"}, so its rows hold other fields`,
      remedy`choose them by name with ${option("columns")}`,
    );
  }
}
