// Parsing is loaded when it is first used, so that other reads start no later for it.
import type { Sink } from "@x/channel";
import { openFileBehind } from "../file/behind";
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

/** Writes each row of a file that `open` returned as a line of JSON. */
export async function writeRows(file: object, sink: Pick<Sink, "write">, options: RowOptions): Promise<void> {
  await (await import("./rows")).writeRows(openFileBehind(file), sink, options);
}

/** Writes each JSON value of a file that `open` returned on one line. */
export async function writeValues(
  file: object,
  sink: Pick<Sink, "write">,
  options: ReadOptions,
): Promise<void> {
  await (await import("./json")).writeValues(openFileBehind(file), sink, options);
}
