// Rows written out again as CSV: commas, doubled quotes and LF, however the table was stored.
import { encodeUtf8 } from "@x/text";
import type { OpenFile } from "../file/open-file";
import type { Lines } from "../reading/write-lines";
import type { WatchedOptions } from "./column-watch";
import type { Columns } from "./columns";
import { rowBatches } from "./rows";

const NEEDS_QUOTES = /[",\r\n]/;
/** With no comma beside it, a field of white space would be read as a blank line, and one with another separator as two. */
const MISLEADS_ALONE = /^\s*$|[;|\t]/;

const csvField = (text: string): string =>
  NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;

/** A short row is filled up to `width`. */
function csvLine(fields: readonly string[], width = 0): string {
  const line = fields.map(csvField).join(",") + ",".repeat(Math.max(0, width - fields.length));
  const isLoneAndBare = fields.length <= 1 && width <= 1 && !line.startsWith('"');
  return isLoneAndBare && MISLEADS_ALONE.test(line) ? `"${line}"\n` : `${line}\n`;
}

/** The rows of any number of files as one table. */
export class CsvOutput {
  readonly #withHeader: boolean;
  /** The last line of names that was given out. */
  #header = "";

  /** With `withHeader` the names come first, and again before a file that has others. */
  constructor(withHeader: boolean) {
    this.#withHeader = withHeader;
  }

  get lacksHeader(): boolean {
    return this.#withHeader && this.#header === "";
  }

  /** The text that must go before rows with these names. It then counts as given out. */
  takeHeader(names: readonly string[]): string {
    if (!this.#withHeader || names.length === 0) return "";
    const previous = this.#header;
    this.#header = csvLine(names);
    return this.#header === previous ? "" : this.#header;
  }

  async *linesOf(file: OpenFile, options: WatchedOptions): AsyncGenerator<Lines, void, void> {
    let names: readonly string[] = [];
    const fitTo = (columns: Columns): void => {
      if (columns.names.length > 0) names = options.columns ?? columns.names;
    };
    for await (const rows of rowBatches(file, options, fitTo)) {
      const text = (rows as string[][]).map((row) => csvLine(row, names.length)).join("");
      yield { bytes: encodeUtf8(this.takeHeader(names) + text), count: rows.length };
    }
    const header = this.takeHeader(names);
    if (header) yield { bytes: encodeUtf8(header), count: 0 };
  }
}
