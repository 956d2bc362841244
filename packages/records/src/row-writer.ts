// `xio rows`: the rows of one input after another, as lines of JSON or as one CSV table.
import type { Sink } from "@x/channel";
import { encodeUtf8 } from "@x/text";
import { behind, openFileBehind } from "./file/behind";
import type { OpenFile } from "./file/open-file";
import { isSet } from "./open-input";
import type { RowOptions } from "./options";
import { type Lines, writeLines } from "./reading/write-lines";
import type { RecordFile } from "./record-file";
import type { RecordSet } from "./record-set";
import { ColumnWatch, type WatchedOptions } from "./values/column-watch";
import { CsvOutput } from "./values/csv-lines";
import { columnNames, rowLines } from "./values/rows";

export interface RowStyle {
  readonly as?: RowOptions["as"] | "csv";
  /** For CSV. */
  readonly withHeader: boolean;
}

export class RowWriter {
  readonly #sink: Pick<Sink, "write">;
  readonly #as: RowOptions["as"];
  readonly #csv: CsvOutput | undefined;
  readonly #watch = new ColumnWatch();

  constructor(sink: Pick<Sink, "write">, { as, withHeader }: RowStyle) {
    this.#sink = sink;
    this.#as = as === "csv" ? "array" : as;
    this.#csv = as === "csv" ? new CsvOutput(withHeader) : undefined;
  }

  async write(input: RecordFile | RecordSet, given: RowOptions): Promise<void> {
    const options: WatchedOptions = { ...given, as: this.#as, watch: this.#watch };
    const linesOf = (file: OpenFile, own: WatchedOptions): AsyncIterable<Lines> =>
      this.#csv ? this.#csv.linesOf(file, own) : rowLines(file, own);
    const lines = isSet(input)
      ? (await import("./sets/reads")).rowsAcross(behind(input), options, linesOf)
      : linesOf(openFileBehind(input), options);
    await writeLines(lines, this.#sink);

    const mayHaveMetNoTable = options.limit === 0 || (isSet(input) && options.split !== undefined);
    if (!this.#csv?.lacksHeader || !mayHaveMetNoTable) return;
    const names = await firstNames(input, options);
    if (names) await this.#sink.write(encodeUtf8(this.#csv.takeHeader(options.columns ?? names)));
  }
}

/** The names of the input's first table, if it has one. */
async function firstNames(
  input: RecordFile | RecordSet,
  options: RowOptions,
): Promise<readonly string[] | undefined> {
  if (isSet(input)) return (await (await import("./sets/reads")).firstColumns(behind(input), options))?.names;
  const names = await columnNames(openFileBehind(input), options);
  return names.length > 0 ? names : undefined;
}
