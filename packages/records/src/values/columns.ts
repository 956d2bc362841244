// The names of a table's columns. A name is only ever data.
import { XioError } from "@x/channel";
import { headerString } from "../reading/header";
import { FieldCutter } from "../record-formats/csv/fields";
import type { Table } from "../record-formats/csv/format";
import type { Dialect } from "../text/dialect";

const MOST_SHOWN = 50;

/** A function that cuts the text of one row into its fields. */
export function fieldsOf(syntax: Table["syntax"]): (row: string) => string[] {
  const cutter = new FieldCutter(syntax);
  return (row) => {
    cutter.loadText(row);
    return Array.from({ length: cutter.cut(0, row.length) }, (_, i) => cutter.field(i));
  };
}

export class Columns {
  /** One for each column that every row has, all different. */
  readonly names: string[] = [];
  /** Whether the last one has no name in the header, as when every line ends with a separator. */
  readonly isLastUnnamed: boolean;
  readonly #taken: Set<string>;
  readonly #lastSuffixes = new Map<string, number>();
  readonly #extra: string[] = [];

  /** `given` are the user's names for a table that has none. */
  constructor(dialect: Dialect, given?: readonly string[]) {
    const { syntax, width } = dialect.table as Table;
    const row = dialect.headerText?.names;
    let written = given ?? new Array<string>(width).fill("");
    if (row) written = fieldsOf(syntax)(headerString(row, dialect)).map((name) => name.trim());
    // A name that the header has goes to its first column, even if a made-up name would have come earlier.
    this.#taken = new Set(written);
    const used = new Set<string>();
    for (const [i, name] of written.entries()) {
      this.names.push(name && !used.has(name) ? name : this.#makeUp(name || `column${i + 1}`));
      used.add(name);
    }
    this.isLastUnnamed = row !== undefined && written.length > 1 && written.at(-1) === "";
  }

  /** Also for a field past the last column. */
  nameOf(index: number): string {
    const { names } = this;
    while (names.length + this.#extra.length <= index)
      this.#extra.push(this.#makeUp(`column${names.length + this.#extra.length + 1}`));
    return names[index] ?? this.#extra[index - names.length];
  }

  indexOf(name: string): number {
    const index = this.names.indexOf(name);
    if (index >= 0) return index;
    const shown = this.names.slice(0, MOST_SHOWN).map((known) => JSON.stringify(known));
    if (this.names.length > MOST_SHOWN) shown.push(`and ${this.names.length - MOST_SHOWN} more`);
    throw new XioError(
      "ERR_INVALID_RECORD",
      `there is no column ${JSON.stringify(name)}; the columns are ${shown.join(", ")}`,
    );
  }

  #makeUp(wanted: string): string {
    let name = wanted;
    let suffix = this.#lastSuffixes.get(wanted) ?? 1;
    while (this.#taken.has(name)) name = `${wanted}_${++suffix}`;
    this.#lastSuffixes.set(wanted, suffix);
    this.#taken.add(name);
    return name;
  }
}
