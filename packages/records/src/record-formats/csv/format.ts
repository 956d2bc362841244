import type { Remedy } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { type Fitted, type Fitting, linesOf } from "../head";
import { toHex } from "../lines/delimiter";
import type { RecordFormat } from "../record-format";
import { faultIn } from "../try-scanner";
import { guessRowStart } from "./guess";
import { type CsvSettings, findLayout, type Layout } from "./layout";
import { CsvScanner } from "./scanner";

const SAMPLE = 65536;

/** What is needed to make fields of a table's rows. */
export type Table = Pick<Layout, "syntax" | "width">;

type Warn = (problem: string, advice: Remedy) => void;

const show = (byte: number): string => JSON.stringify(String.fromCharCode(byte));

/** Warns of what was chosen where the head allows another reading. `head` holds the header. */
function warnOfChoices({ syntax, header, rival, above }: Layout, head: Uint8Array, warn: Warn): void {
  if (rival !== undefined) {
    const problem = `the separator is taken to be ${show(syntax.separator)}, but ${show(rival)} fits as well`;
    warn(problem, remedy`say which it is with ${option("separator")}`);
  }
  if (!above) return;
  let line = 1;
  for (const _ of linesOf(head.subarray(0, header.names?.start))) line++;
  const problem = `the names of the columns are taken from line ${line}`;
  if (above === "title") {
    const advice = remedy`say so with ${option("headerLines", line)}; if they are in line 1, give ${option("headerLines", 1)} and check ${option("separator")}`;
    warn(`${problem}, and what is above it is passed over`, advice);
  } else {
    const advice = remedy`if they are in the comment above it, give ${option("headerLines", line - 1)}, and else ${option("headerLines", line)}`;
    warn(`${problem}, which looks like data`, advice);
  }
}

export async function fitCsv(
  fitting: Fitting,
  settings: CsvSettings,
  warn: Warn,
): Promise<Fitted & { table: Table }> {
  const layout = await fitting.head.until(SAMPLE, (window) => {
    const found = findLayout(window, { ...fitting, ...settings });
    if (found) warnOfChoices(found, window.bytes, warn);
    return found;
  });
  const { syntax, header, width } = layout;
  let hasWarned = false;
  const emptyRows = {
    areKept: settings.keepsEmptyRows,
    hasOneColumn: width === 1,
    onLeftOut(): void {
      if (!hasWarned)
        warn(
          "rows whose fields are all empty are left out",
          remedy`keep them with ${option("emptyRows", "keep")}`,
        );
      hasWarned = true;
    },
  };
  const { separator, quote, skipsSpaces, comment } = syntax;
  const marks = [separator, quote, syntax.escape, skipsSpaces, comment && toHex(comment)];
  const format: RecordFormat = {
    key: `csv ${JSON.stringify([...marks, emptyRows.areKept, emptyRows.hasOneColumn])}`,
    lookahead: 1,
    scanner: () => new CsvScanner(syntax, { emptyRows }),
    guess: (bytes, isLast) => guessRowStart(syntax, bytes, isLast),
  };
  // A reading that starts inside quotes and takes itself to be outside meets the closing quote as a stray one.
  const mayBeMisread = (record: Uint8Array): boolean => {
    const scanner = new CsvScanner(syntax);
    return faultIn(scanner, record) !== undefined || scanner.strayQuotes > 0;
  };
  return { format, header, mayBeMisread, table: { syntax, width } };
}
