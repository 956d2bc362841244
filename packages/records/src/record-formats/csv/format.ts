// Finds a table's syntax and its header in the head of its file.
import type { ByteRange, Remedy } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { type Fitted, type Fitting, type Header, headerIn, lineAt, type Window } from "../head";
import { toHex } from "../lines/delimiter";
import type { RecordFormat } from "../record-format";
import { placed } from "../scan";
import { faultIn } from "../try-scanner";
import { findNames } from "./find-names";
import { findSeparator } from "./find-separator";
import { guessRowStart } from "./guess";
import { isBlank, rowAt, type SampleRow, sampleRows } from "./sample";
import { CsvScanner } from "./scanner";
import { type CsvSyntax, SPACE, TAB } from "./syntax";

const SAMPLE = 65536;
/** The sample grows until it has this many rows, or this many bytes and the names. */
const ENOUGH_ROWS = 8;
const LARGE_SAMPLE = 4 * 2 ** 20;

/** What the user has said of a table. */
export interface CsvSettings extends Pick<CsvSyntax, "quote" | "escape"> {
  readonly separator: number | undefined;
  readonly isQuoteStated: boolean;
  readonly hasNames: boolean;
  readonly keepsEmptyRows: boolean;
}

/** What is needed to make fields of a table's rows. */
export interface Table {
  readonly syntax: CsvSyntax;
  /** Whether the header's last line holds the names of the columns. */
  readonly hasNames: boolean;
  /** The number of fields in that line, or else in the first row. */
  readonly width: number;
}

interface Layout extends Table {
  readonly header: Header;
  readonly hasTitle: boolean;
}

type Known = CsvSettings & Omit<Fitting, "head">;

/** Excel's first line, `sep=;`, which may be quoted. */
function separatorLine(window: Window, start: number): { separator: number; next: number } | undefined {
  const text = String.fromCharCode(...window.bytes.subarray(start, start + 8));
  const separator = /^("?)sep=([\t -!#-~])\1(?:[\r\n]|$)/i.exec(text)?.[2].charCodeAt(0);
  const next = separator && lineAt(window, start)?.next;
  return separator && next ? { separator, next } : undefined;
}

function findSyntax(window: Window, from: number, known: Known): CsvSyntax {
  const isTsv = /\.(tsv|tab)(\.\w+)?$/i.test(known.name ?? "");
  const given = { quote: known.quote, escape: known.escape, comment: known.comment, skipsSpaces: false };
  const separator = known.separator ?? findSeparator(window, from, given, isTsv);
  const syntax = { ...given, separator };
  const mayBeUnquoted = isTsv && separator === TAB && !known.isQuoteStated;
  const isUnquoted = mayBeUnquoted && faultIn(new CsvScanner(syntax), window.bytes.subarray(from), window);
  return isUnquoted ? { ...syntax, quote: undefined } : syntax;
}

/** The row that ends with the header's last line. A name may hold a line end, so it can start earlier. */
function statedNames(window: Window, lastLine: ByteRange, syntax: CsvSyntax): SampleRow | undefined {
  const plain = { ...syntax, comment: undefined };
  const spanning = sampleRows(window, 0, plain).find(
    ({ end, isBroken }) => end === lastLine.end && !isBroken,
  );
  const row = spanning ?? rowAt(window, lastLine.start, plain);
  return row && isBlank(row, window.bytes, syntax) ? sampleRows(window, row.next, syntax)[0] : row;
}

/** The lines before the byte `end`. */
function linesBefore({ bytes }: Window, end: number): ByteRange[] {
  const all = { headerLines: Number.POSITIVE_INFINITY, comment: undefined };
  return (headerIn({ bytes: bytes.subarray(0, end), isLast: true }, all) as Header).lines;
}

function findLayout(window: Window, known: Known): Layout | undefined {
  const { bytes, isLast } = window;
  const isStated = known.headerLines > 0;
  const top = headerIn(window, { ...known, comment: isStated ? undefined : known.comment });
  if (!top) return undefined;
  const hint = separatorLine(window, isStated ? 0 : top.length);
  const lastLine = known.hasNames && isStated ? top.lines.at(-1) : undefined;
  const from = Math.max(lastLine?.start ?? top.length, hint?.next ?? 0);
  const found = findSyntax(window, from, { ...known, separator: known.separator ?? hint?.separator });
  const spaced = { ...found, skipsSpaces: known.hasNames && found.separator !== SPACE };
  const rows = sampleRows(window, from, spaced);
  if (!isLast && rows.length < ENOUGH_ROWS && bytes.length < from + LARGE_SAMPLE) return undefined;

  let first = rows.find(({ filled }) => filled > 0) ?? rows[0];
  if (known.hasNames)
    first = (lastLine ? statedNames(window, { ...lastLine, start: from }, spaced) : findNames(rows)) ?? first;
  if (!first && !isLast) return undefined;
  if (!first || !known.hasNames) {
    const length = Math.max(top.length, from);
    const header = { lines: linesBefore(window, length), length };
    return { syntax: found, header, hasNames: false, hasTitle: false, width: first?.cells.length ?? 0 };
  }
  const syntax = first.isSpaced ? spaced : found;
  const names = rowAt(window, first.start, syntax);
  if (!names) return undefined;
  const scanner = new CsvScanner({ ...syntax, comment: undefined });
  const fault = faultIn(scanner, bytes.subarray(names.start, names.end), { isLast: true });
  if (fault) throw placed(fault, `the header, at byte ${names.start}`);
  const hasTitle = !isStated && rows[0] !== first;
  const header = { lines: [...linesBefore(window, names.start), names], length: names.next };
  return { syntax, header, hasNames: true, hasTitle, width: names.cells.length };
}

export async function fitCsv(
  fitting: Fitting,
  settings: CsvSettings,
  warn: (problem: string, advice: Remedy) => void,
): Promise<Fitted & { table: Table }> {
  const layout = await fitting.head.until(SAMPLE, (window) =>
    findLayout(window, { ...fitting, ...settings }),
  );
  const { syntax, header, width } = layout;
  if (layout.hasTitle) {
    const line = header.lines.length;
    warn(
      `the names of the columns are taken from line ${line}, and what is above it is passed over`,
      remedy`say so with ${option("headerLines", line)}, or give another number`,
    );
  }
  const emptyRows = { areKept: settings.keepsEmptyRows, hasOneColumn: width === 1 };
  let hasWarned = false;
  const onLeftOut = (): void => {
    if (!hasWarned)
      warn(
        "rows whose fields are all empty are left out",
        remedy`keep them with ${option("emptyRows", "keep")}`,
      );
    hasWarned = true;
  };
  const { separator, quote, skipsSpaces, comment } = syntax;
  const parts = [
    separator,
    quote,
    syntax.escape,
    skipsSpaces,
    comment && toHex(comment),
    emptyRows.areKept,
    width === 1,
  ];
  const format: RecordFormat = {
    key: `csv ${JSON.stringify(parts)}`,
    lookahead: 1,
    scanner: () => new CsvScanner(syntax, { emptyRows: { ...emptyRows, onLeftOut } }),
    guess: (bytes, isLast) => guessRowStart(syntax, bytes, isLast),
  };
  return { format, header, table: layout };
}
