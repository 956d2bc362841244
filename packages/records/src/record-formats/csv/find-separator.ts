import type { Window } from "../head";
import { type SampleRow, sampleRows, usualWidth } from "./sample";
import { type CsvSyntax, TAB } from "./syntax";

const COMMA = 0x2c;
const CANDIDATES = [COMMA, 0x3b, TAB, 0x7c];

const isDigit = (byte: number): boolean => byte >= 0x30 && byte <= 0x39;

interface Trial {
  readonly separator: number;
  readonly rows: SampleRow[];
  readonly width: number;
  /** The share of the rows that have that width and sound quotes; 0 if the width is 1. */
  readonly fit: number;
}

function tryOut(window: Window, from: number, syntax: CsvSyntax): Trial {
  const rows = sampleRows(window, from, { ...syntax, skipsSpaces: true }).filter(({ filled }) => filled > 0);
  const width = usualWidth(rows);
  // A row with broken quotes counts for a little, so that it is blamed on its quotes and not on the separator.
  const weights = rows
    .filter(({ cells }) => cells.length === width)
    .map(({ isBroken }) => (isBroken ? 0.5 : 1));
  const fit = width > 1 ? weights.reduce((sum, weight) => sum + weight, 0) / rows.length : 0;
  return { separator: syntax.separator, rows, width, fit };
}

/** Whether every comma in the last rows stands between two digits. */
function hasDecimalCommas({ bytes }: Window, { rows }: Trial): boolean {
  const last = rows.slice(rows.length >> 1);
  const text = bytes.subarray(last[0]?.start ?? 0, last.at(-1)?.end ?? 0);
  return text.every((byte, i) => byte !== COMMA || (isDigit(text[i - 1]) && isDigit(text[i + 1])));
}

/** The separator that cuts the most rows into the same number of fields. `isTsv` is what the file's name says. */
export function findSeparator(
  window: Window,
  from: number,
  syntax: Omit<CsvSyntax, "separator">,
  isTsv: boolean,
): number {
  const trials = CANDIDATES.map((separator) => tryOut(window, from, { ...syntax, separator }));
  const tabs = trials[CANDIDATES.indexOf(TAB)];
  if (isTsv && tabs.rows.some(({ cells }) => cells.length > 1)) return TAB;

  const headerWidth = ({ rows }: Trial): number => rows[0]?.cells.length ?? 1;
  const best = Math.max(...trials.map(({ fit }) => fit));
  if (best === 0) {
    const widest = trials.reduce((a, b) => (headerWidth(b) > headerWidth(a) ? b : a));
    return isTsv && headerWidth(widest) === 1 ? TAB : widest.separator;
  }
  const [commas, ...others] = trials;
  const areDecimal = others.some(({ fit }) => fit >= commas.fit) && hasDecimalCommas(window, commas);
  const possible = areDecimal ? others : trials;
  // A table's header holds its separator. So one that cuts the first row to the usual width is tried first.
  const cutsFirstRow = possible.filter(
    (trial) => trial.fit >= best / 2 && headerWidth(trial) === trial.width,
  );
  const likely = cutsFirstRow.length > 0 ? cutsFirstRow : possible;
  const top = Math.max(...likely.map(({ fit }) => fit));
  const tied = likely.filter(({ fit }) => fit === top);
  return tied.includes(tabs) ? TAB : tied.reduce((a, b) => (b.width > a.width ? b : a)).separator;
}
