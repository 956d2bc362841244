// Reports and spreadsheets often have a title or metadata above the row of names.
import { type SampleRow, usualWidth } from "./sample";

/** The names are looked for among this many rows. */
const MOST_TITLE_ROWS = 50;

const median = (values: number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];

/** Whether the row has only text, above a column of numbers. */
function headsNumbers(row: SampleRow, below: SampleRow[]): boolean {
  if (row.cells.includes("number")) return false;
  return row.cells.some((cell, column) => {
    const cells = below.map(({ cells: all }) => all[column]).filter((other) => other && other !== "empty");
    return cell === "text" && cells.length > 0 && cells.every((other) => other === "number");
  });
}

/** Whether a row with fewer filled fields than those below can be their names all the same. */
function mayBeNames({ cells, filled }: SampleRow, next: SampleRow | undefined, width: number): boolean {
  // A title or metadata that is as wide as the table is padded with empty fields at its end.
  if (cells.length >= width && cells.at(-1) !== "empty") return true;
  if (!next || next.filled === 0) return false;
  // Too few names above data are a ragged table, which is for its reader to report.
  if (cells.length < width) return filled > 1 && next.cells.length === width && next.cells.includes("number");
  return filled > width / 2;
}

/** The row of names among a table's first rows; undefined if all are empty. */
export function findNames(rows: SampleRow[]): SampleRow | undefined {
  const filledRows = rows.filter(({ filled }) => filled > 0);
  if (filledRows.length < 2) return filledRows[0];
  const width = usualWidth(filledRows);
  const usual = median(filledRows.filter(({ cells }) => cells.length === width).map(({ filled }) => filled));
  const isFull = ({ cells, filled }: SampleRow): boolean =>
    filled >= usual && (cells.length > 1 || width === 1);
  const firstFull = filledRows.findIndex(isFull);
  if (firstFull <= 0 || firstFull > MOST_TITLE_ROWS) return filledRows[0];
  const full = filledRows[firstFull];
  if (headsNumbers(full, filledRows.slice(firstFull + 1))) return full;
  const above = rows.slice(0, rows.indexOf(full));
  return above.find((row, i) => row.filled > 0 && mayBeNames(row, rows[i + 1], width)) ?? full;
}
