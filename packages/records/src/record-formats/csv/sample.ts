// A forgiving look at a table's first rows, from which its syntax and its header are told.
import type { ByteRange } from "@x/channel";
import { lineAt, type Window } from "../head";
import { CR, LF } from "../lines/line-ends";
import { startsWith } from "../lines/line-walker";
import { type CsvSyntax, SPACE, TAB } from "./syntax";

const MOST_ROWS = 200;

/** A number here is anything that starts as one, such as a date. */
export type Cell = "empty" | "number" | "text";

export interface SampleRow extends ByteRange {
  /** Where the next line starts. */
  readonly next: number;
  readonly cells: Cell[];
  /** How many cells are not empty. */
  readonly filled: number;
  /** Whether text follows a closing quote, or a quote is never closed. */
  readonly isBroken: boolean;
  /** Whether a space follows every separator, except one that ends the row. */
  readonly isSpaced: boolean;
}

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;
const isLineEnd = (byte: number): boolean => byte === LF || byte === CR;

function cellOf(bytes: Uint8Array, from: number, to: number): Cell {
  let at = from;
  while (at < to && (bytes[at] === SPACE || bytes[at] === TAB)) at++;
  if (at >= to) return "empty";
  const isSigned = at + 1 < to && "+-.$".includes(String.fromCharCode(bytes[at]));
  return isDigit(bytes[at + Number(isSigned)]) ? "number" : "text";
}

/** The position of the quote that closes the one at `opening`, or else the end of the bytes. */
function closingQuote(bytes: Uint8Array, opening: number, syntax: CsvSyntax): number {
  for (let at = opening + 1; at < bytes.length; at++) {
    if (bytes[at] === syntax.escape || (bytes[at] === syntax.quote && bytes[at + 1] === syntax.quote)) at++;
    else if (bytes[at] === syntax.quote) return at;
  }
  return bytes.length;
}

function fieldEnd(bytes: Uint8Array, from: number, syntax: CsvSyntax): number {
  let at = from;
  while (at < bytes.length && bytes[at] !== syntax.separator && !isLineEnd(bytes[at]))
    at += bytes[at] === syntax.escape ? 2 : 1;
  return Math.min(at, bytes.length);
}

/** The row from `start` on; undefined if the window doesn't show its end. */
export function rowAt(window: Window, start: number, syntax: CsvSyntax): SampleRow | undefined {
  const { bytes } = window;
  const cells: Cell[] = [];
  let [isBroken, spaced, unspaced] = [false, 0, 0];
  for (let at = start; ; ) {
    if (syntax.skipsSpaces && at > start) while (bytes[at] === SPACE) at++;
    const isQuoted = at < bytes.length && bytes[at] === syntax.quote;
    const closing = isQuoted ? closingQuote(bytes, at, syntax) : at - 1;
    const end = fieldEnd(bytes, closing + 1, syntax);
    cells.push(isQuoted ? cellOf(bytes, at + 1, closing) : cellOf(bytes, at, end));
    isBroken ||= isQuoted && end !== closing + 1;
    if (bytes[end] !== syntax.separator) {
      const filled = cells.filter((cell) => cell !== "empty").length;
      const next = lineAt(window, end)?.next;
      if (next === undefined) return undefined;
      return { start, end, next, cells, filled, isBroken, isSpaced: spaced > 0 && unspaced === 0 };
    }
    at = end + 1;
    if (bytes[at] === SPACE) spaced++;
    else if (at < bytes.length && !isLineEnd(bytes[at])) unspaced++;
  }
}

/** The first whole rows from `from` on, without comments, and with blank lines only after a row that is not blank. */
export function sampleRows(window: Window, from: number, syntax: CsvSyntax): SampleRow[] {
  const { bytes } = window;
  const rows: SampleRow[] = [];
  for (
    let at: number | undefined = from;
    at !== undefined && at < bytes.length && rows.length < MOST_ROWS;
  ) {
    if (startsWith(bytes, at, bytes.length, syntax.comment)) {
      at = lineAt(window, at)?.next;
      continue;
    }
    const row = rowAt(window, at, syntax);
    const last = rows.at(-1);
    if (row && (!isBlank(row, bytes, syntax) || (last && !isBlank(last, bytes, syntax)))) rows.push(row);
    at = row?.next;
  }
  return rows;
}

export const isBlank = (row: SampleRow, bytes: Uint8Array, { quote }: CsvSyntax): boolean =>
  row.cells.length === 1 && row.filled === 0 && (row.start === row.end || bytes[row.start] !== quote);

/** The number of cells that most of the rows have, and of two such numbers the larger. */
export function usualWidth(rows: SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of rows) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return (
    [...counts].sort(([width, count], [other, otherCount]) => otherCount - count || other - width)[0]?.[0] ??
    0
  );
}
