// Rows written out again as CSV: commas, doubled quotes and LF, however the table was stored.
import { encodeUtf8 } from "@x/text";
import type { OpenFile } from "../file/open-file";
import type { RowOptions } from "../options";
import type { Lines } from "../reading/write-lines";
import type { Columns } from "./columns";
import { rowBatches } from "./rows";

const NEEDS_QUOTES = /[",\r\n]/;

const csvField = (text: string): string =>
  NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

/** A short row is filled up to `width`. A lone field of only white space is quoted, because a blank line is no row. */
export function csvLine(fields: readonly string[], width = 0): string {
  const missing = Math.max(0, width - fields.length);
  const line = fields.map(csvField).join(",") + ",".repeat(missing);
  return line.trim() === "" ? `"${line}"\n` : `${line}\n`;
}

/** Each row as CSV. `headerFor` is given the names of the columns, and returns the text that goes before the rows. */
export async function* csvLines(
  file: OpenFile,
  options: RowOptions,
  onColumns: (columns: Columns) => void,
  headerFor: (names: readonly string[]) => string,
): AsyncGenerator<Lines, void, void> {
  let header = "";
  let width = 0;
  const fitTo = (columns: Columns): void => {
    const names = options.columns ?? columns.names;
    width = names.length;
    if (columns.names.length > 0) header = headerFor(names);
    onColumns(columns);
  };
  for await (const rows of rowBatches(file, { ...options, as: "array" }, fitTo)) {
    const text = (rows as string[][]).map((row) => csvLine(row, width)).join("");
    yield { bytes: encodeUtf8(header + text), count: rows.length };
    header = "";
  }
  if (header) yield { bytes: encodeUtf8(header), count: 0 };
}
