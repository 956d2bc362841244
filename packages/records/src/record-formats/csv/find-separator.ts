import type { Window } from "../head";
import { type SampleRow, sampleRows, usualWidth } from "./sample";
import { type CsvSyntax, TAB } from "./syntax";

const COMMA = 0x2c;
const SEMICOLON = 0x3b;
const BAR = 0x7c;
const CANDIDATES = [COMMA, SEMICOLON, TAB, BAR];

/** What is known besides the rows. */
export interface Hints {
  /** What the file's name says. */
  readonly extension: "csv" | "tsv" | undefined;
  /** Whether the first row holds the names: certainly, unless it is a title, or not. */
  readonly firstRow: "names" | "names or title" | "data";
  /** The number of names that the user gave. */
  readonly width: number | undefined;
}

export interface FoundSeparator {
  readonly separator: number;
  /** Another that fits the rows just as well. */
  readonly rival?: number;
}

interface Trial {
  readonly separator: number;
  readonly rows: SampleRow[];
  readonly width: number;
  /** The share of the rows that have that width and sound quotes; 0 unless they fill two columns. */
  readonly fit: number;
}

function tryOut(window: Window, from: number, syntax: CsvSyntax): Trial {
  const rows = sampleRows(window, from, { ...syntax, skipsSpaces: true }).filter(({ filled }) => filled > 0);
  const width = usualWidth(rows);
  const even = rows.filter(({ cells }) => cells.length === width);
  // A character that only ends each line, or only starts it, separates nothing.
  const column = even[0]?.cells.findIndex((cell) => cell !== "empty");
  const fillsTwo = even.some(({ cells, filled }) => filled > 1 || cells[column] === "empty");
  // A row with broken quotes counts for a little, so that it is blamed on its quotes and not on the separator.
  const weight = even.reduce((sum, { isBroken }) => sum + (isBroken ? 0.5 : 1), 0);
  return { separator: syntax.separator, rows, width, fit: fillsTwo ? weight / rows.length : 0 };
}

const firstWidth = ({ rows }: Trial): number => rows[0]?.cells.length ?? 1;

/** Whether every comma in the later rows is the only one in a number. */
function hasDecimalCommas({ bytes }: Window, { rows }: Trial): boolean {
  const later = rows.slice(rows.length >> 1);
  const text = new TextDecoder().decode(bytes.subarray(later[0]?.start ?? 0, later.at(-1)?.end ?? 0));
  return !/(?<!\d),|,(?!\d)|,\d+,/.test(text);
}

/** Whether a character cuts the rows below a first row of one name only because it stands in their values. */
function isInValues(window: Window, trial: Trial, { firstRow }: Hints): boolean {
  if (firstRow === "data" || firstWidth(trial) > 1) return false;
  if (firstRow === "names") return true;
  const below = trial.rows.slice(1);
  if (trial.separator !== COMMA) return below.every(({ isSpaced, cells }) => isSpaced || cells.length === 1);
  return below.every(({ cells }) => !cells.includes("text")) && hasDecimalCommas(window, trial);
}

/** The trials that pass a test, or all if none does. */
function preferring(trials: Trial[], test: (trial: Trial) => boolean): Trial[] {
  const passing = trials.filter(test);
  return passing.length > 0 ? passing : trials;
}

/** Of separators that fit equally and for no other reason, the likeliest. A bar is often part of a list in a field. */
function likeliest(tied: Trial[], { extension }: Hints): Trial {
  let left = preferring(tied, ({ separator }) => separator !== BAR);
  left = preferring(left, ({ separator }) => (separator === TAB) === (extension !== "csv"));
  return left.reduce((a, b) => (b.width > a.width ? b : a));
}

/** For rows that no candidate cuts evenly: a ragged table, or one of a single column. */
function forUnevenRows(trials: Trial[], inValues: Trial[], { extension }: Hints): number {
  const usual = extension === "tsv" ? TAB : COMMA;
  const free = preferring(trials, (trial) => !inValues.includes(trial));
  const widest = Math.max(...free.map(firstWidth));
  const best = free.filter((trial) => firstWidth(trial) === widest);
  return preferring(best, ({ separator }) => separator === usual)[0].separator;
}

/** The separator that cuts the most rows into the same number of fields. */
export function findSeparator(
  window: Window,
  from: number,
  syntax: Omit<CsvSyntax, "separator">,
  hints: Hints,
): FoundSeparator {
  const trials = CANDIDATES.map((separator) => tryOut(window, from, { ...syntax, separator }));
  const [commas, , tabs] = trials;
  if (hints.extension === "tsv" && tabs.rows.some(({ cells }) => cells.length > 1)) return { separator: TAB };

  const inValues = trials.filter((trial) => trial.fit > 0 && isInValues(window, trial, hints));
  let left = trials.filter((trial) => trial.fit > 0 && !inValues.includes(trial));
  if (left.length === 0) return { separator: forUnevenRows(trials, inValues, hints) };

  const bestFit = (): number => Math.max(...left.map(({ fit }) => fit));
  const best = bestFit();
  left = preferring(left, ({ width }) => width === hints.width);
  if (left.some((trial) => trial !== commas && trial.fit >= commas.fit) && hasDecimalCommas(window, commas))
    left = left.filter((trial) => trial !== commas);
  // A table's header holds its separator.
  left = preferring(left, (trial) => trial.fit >= best / 2 && firstWidth(trial) === trial.width);
  const top = bestFit();
  left = left.filter(({ fit }) => fit === top);
  // In running text a space follows.
  left = preferring(left, ({ rows }) => !rows.every(({ isSpaced }) => isSpaced));
  const chosen = likeliest(left, hints);
  return { separator: chosen.separator, rival: left.find((trial) => trial !== chosen)?.separator };
}
