import { encodeUtf8 } from "@x/text";
import type { OpenFile } from "../file/open-file";
import type { RowOptions } from "../options";
import { readBatches } from "../reading/batches";
import { headerDialect } from "../reading/header";
import type { Lines } from "../reading/write-lines";
import type { Dialect } from "../text/dialect";
import { goesByPosition, type WatchedOptions } from "./column-watch";
import type { Columns } from "./columns";
import { RowMaker } from "./row-maker";
import type { Row } from "./row-shapes";
import { wholeRecords } from "./whole-records";

export function checkRowOptions({ as, columns }: RowOptions): void {
  if (as !== undefined && as !== "object" && as !== "array")
    throw new RangeError(`as must be "object" or "array", not "${as}"`);
  if (columns !== undefined && !(Array.isArray(columns) && columns.every((name) => typeof name === "string")))
    throw new TypeError("columns must be an array of names");
}

/** The names of all of a file's columns, found without making a row. An empty file has none. */
export async function columnNames(file: OpenFile, options: RowOptions): Promise<string[]> {
  const dialect = await headerDialect(file, wholeRecords("rows", "csv", options));
  if (dialect.refusal) throw dialect.refusal;
  return new RowMaker(dialect, options).columns.names;
}

/** `onColumns` is told the table's columns before the first rows. */
export async function* rowBatches(
  file: OpenFile,
  options: WatchedOptions,
  onColumns?: (columns: Columns) => void,
): AsyncGenerator<Row[], void, void> {
  checkRowOptions(options);
  let maker: RowMaker | undefined;
  const onDialect = (dialect: Dialect): void => {
    maker = new RowMaker(dialect, options);
    if (goesByPosition(options)) options.watch?.compare(file, maker.columns.names);
    onColumns?.(maker.columns);
  };
  for await (const batch of readBatches(file, wholeRecords("rows", "csv", options), { onDialect }))
    for (const rows of (maker as RowMaker).rowsOf(batch)) yield rows;
}

/** An object lists keys such as "2024" first, so for those the order of the columns is restored by hand. */
function stringifierFor(names: readonly string[]): (row: Row) => string {
  if (!names.some((name) => /^\d+$/.test(name))) return (row) => JSON.stringify(row);
  const places = new Map(names.map((name, i) => [name, i]));
  const placeOf = (name: string): number => places.get(name) ?? names.length;
  return (row) => {
    if (Array.isArray(row)) return JSON.stringify(row);
    const keys = Object.keys(row).sort((a, b) => placeOf(a) - placeOf(b));
    return `{${keys.map((key) => `${JSON.stringify(key)}:${JSON.stringify(row[key])}`).join(",")}}`;
  };
}

/** Each row as a line of JSON. */
export async function* rowLines(file: OpenFile, options: WatchedOptions): AsyncGenerator<Lines, void, void> {
  let stringify = stringifierFor([]);
  const fitTo = (columns: Columns): void => {
    stringify = stringifierFor(options.columns ?? columns.names);
  };
  for await (const rows of rowBatches(file, options, fitTo))
    yield { bytes: encodeUtf8(`${rows.map(stringify).join("\n")}\n`), count: rows.length };
}
