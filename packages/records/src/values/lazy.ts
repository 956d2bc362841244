// Parsing is loaded when it is first used, so that other reads start no later for it.
import type { OpenFile } from "../file/open-file";
import type { ReadOptions, RowOptions } from "../options";
import type { Row } from "./row-shapes";

export async function* rowBatches(file: OpenFile, options: RowOptions): AsyncGenerator<Row[], void, void> {
  yield* (await import("./rows")).rowBatches(file, options);
}

export async function* valueBatches(
  file: OpenFile,
  options: ReadOptions,
): AsyncGenerator<unknown[], void, void> {
  yield* (await import("./json")).valueBatches(file, options);
}
