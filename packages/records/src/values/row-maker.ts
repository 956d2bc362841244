import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { asciiString, utf16String } from "#platform";
import { type LentBatch, placeOf } from "../framing/lent-batch";
import { batchStrings } from "../framing/strings";
import type { RowOptions } from "../options";
import { FieldCutter, NO_MORE_HITS } from "../record-formats/csv/fields";
import type { Table } from "../record-formats/csv/format";
import { type ByteSet, byteSet } from "../scanning/scan-engine";
import { scanKernel } from "../scanning/scan-kernel";
import type { Dialect } from "../text/dialect";
import { Columns } from "./columns";
import { arrayShape, makesArrays, objectShape, type Row, type RowShape } from "./row-shapes";

/** Makes rows of the batches of one table. */
export class RowMaker {
  readonly columns: Columns;
  readonly #cutter: FieldCutter;
  readonly #sought: ByteSet;
  readonly #shape: RowShape;
  /** The number of fields of a row that needs no second look. */
  readonly #usualCount: number;
  readonly #isRagged: boolean;

  constructor(dialect: Dialect, options: RowOptions) {
    const { syntax, width } = dialect.table as Table;
    const { header } = options;
    const columns = new Columns(dialect, Array.isArray(header) ? header : undefined);
    // An empty file has no columns, and no rows in which one could be missing.
    const picked = width > 0 ? options.columns?.map((name) => columns.indexOf(name)) : undefined;
    this.columns = columns;
    this.#cutter = new FieldCutter(syntax);
    this.#sought = byteSet(syntax.separator, syntax.quote, syntax.escape);
    this.#shape = (makesArrays(options) ? arrayShape : objectShape)(this.#cutter, columns, picked);
    this.#usualCount = columns.isLastUnnamed ? -1 : columns.names.length;
    this.#isRagged = options.ragged === true;
  }

  /** The rows: all of them, or those before a bad one and then its error. */
  *rowsOf(batch: LentBatch): Generator<Row[]> {
    const rows: Row[] = [];
    try {
      if (!this.#addQuickly(batch, rows)) {
        for (const lines of batchStrings(batch)) {
          for (const line of lines) {
            this.#cutter.loadText(line);
            rows.push(this.#row(0, line.length, batch, rows.length));
          }
        }
      }
    } catch (error) {
      if (rows.length > 0) yield rows;
      throw error;
    }
    yield rows;
  }

  /** Makes one string of the batch, and has the kernel search it. False if the batch is too large or invalid for that. */
  #addQuickly(batch: LentBatch, rows: Row[]): boolean {
    const kernel = scanKernel();
    let { starts, ends } = batch;
    let origin = starts[0];
    const run = batch.bytes.subarray(origin, ends[ends.length - 1]);
    if (!kernel || run.length > kernel.capacity) return false;
    let text = asciiString(run);
    let hitCount: number;
    if (text === undefined) {
      const wide = kernel.toUtf16(batch.bytes, starts, ends);
      if (!wide) return false;
      [text, starts, ends, origin] = [utf16String(wide.bytes), wide.starts, wide.ends, 0];
      hitCount = kernel.findInUtf16(text.length, this.#sought);
    } else hitCount = kernel.findBytes(run, this.#sought);
    kernel.hits[hitCount] = NO_MORE_HITS;
    this.#cutter.load(text, kernel.hits);
    this.#addRows(batch, starts, ends, origin, rows);
    return true;
  }

  #addRows(batch: LentBatch, starts: Int32Array, ends: Int32Array, origin: number, rows: Row[]): void {
    for (let i = 0; i < starts.length; i++)
      rows.push(this.#row(starts[i] - origin, ends[i] - origin, batch, i));
  }

  #row(from: number, to: number, batch: LentBatch, index: number): Row {
    const count = this.#cutter.cut(from, to);
    return count === this.#usualCount ? this.#shape.usual() : this.#oddRow(count, batch, index);
  }

  #oddRow(count: number, batch: LentBatch, index: number): Row {
    const { names, isLastUnnamed } = this.columns;
    const width = names.length;
    if (isLastUnnamed && count === width && this.#cutter.field(width - 1) === "")
      return this.#shape.odd(width - 1);
    if (this.#isRagged || count === width || (isLastUnnamed && count === width - 1))
      return this.#shape.odd(count);
    const problem = `the row has ${count} field${count === 1 ? "" : "s"}, and the table ${width} column${width === 1 ? "" : "s"}`;
    throw new XioError("ERR_INVALID_RECORD", `${placeOf(batch, index)}: ${problem}`, {
      remedy: remedy`check ${option("separator")} and ${option("headerLines")}, or accept such rows with ${option("ragged", true)}`,
    });
  }
}
