// Rows written out again as CSV: commas, doubled quotes and LF, however the table was stored.
import { option, remedy } from "@x/channel/internal";
import { encodeUtf8 } from "@x/text";
import type { OpenFile } from "../file/open-file";
import type { RowOptions } from "../options";
import type { Lines } from "../reading/write-lines";
import type { Columns } from "./columns";
import { rowBatches } from "./rows";

const OTHER_COLUMNS = "its columns are not those of the file before it, so its rows hold other fields";
const NEEDS_QUOTES = /[",\r\n]/;

const csvField = (text: string): string =>
  NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

/** A short row is filled up to `width`. A lone field of only white space is quoted, because a blank line is no row. */
function csvLine(fields: readonly string[], width = 0): string {
  const missing = Math.max(0, width - fields.length);
  const line = fields.map(csvField).join(",") + ",".repeat(missing);
  return line.trim() === "" ? `"${line}"\n` : `${line}\n`;
}

/** The rows of any number of files as one table. */
export class CsvOutput {
  /** The names of the last file that had any, as a line. Empty before the first. */
  header = "";
  readonly #withHeader: boolean;

  /** With `withHeader` the names come first, and again before a file that has others. */
  constructor(withHeader: boolean) {
    this.#withHeader = withHeader;
  }

  async *linesOf(file: OpenFile, options: RowOptions): AsyncGenerator<Lines, void, void> {
    let lead = "";
    let width = 0;
    const fitTo = ({ names }: Columns): void => {
      const chosen = options.columns ?? names;
      const header = csvLine(chosen);
      width = chosen.length;
      if (names.length === 0 || header === this.header) return;
      if (this.header)
        file.warnings.give(OTHER_COLUMNS, remedy`choose them by name with ${option("columns")}`);
      this.header = header;
      if (this.#withHeader) lead = header;
    };
    for await (const rows of rowBatches(file, { ...options, as: "array" }, fitTo)) {
      const text = (rows as string[][]).map((row) => csvLine(row, width)).join("");
      yield { bytes: encodeUtf8(lead + text), count: rows.length };
      lead = "";
    }
    if (lead) yield { bytes: encodeUtf8(lead), count: 0 };
  }
}
