// Finds a table's syntax and its header in the head of its file.
import type { ByteRange } from "@x/channel";
import { type Fitting, type Header, headerIn, lineAt, type TopLines, type Window } from "../head";
import { placed } from "../scan";
import { faultIn } from "../try-scanner";
import { findNames } from "./find-names";
import { type FoundSeparator, findSeparator, type Hints } from "./find-separator";
import { isBlank, rowAt, type SampleRow, sampleRows } from "./sample";
import { CsvScanner } from "./scanner";
import { type CsvSyntax, SPACE, TAB } from "./syntax";

/** The sample grows until it has this many rows, or this many bytes and the names. */
const ENOUGH_ROWS = 8;
const LARGE_SAMPLE = 4 * 2 ** 20;

/** What the user has said of a table. */
export interface CsvSettings extends Pick<CsvSyntax, "quote" | "escape"> {
  readonly separator: number | undefined;
  readonly isQuoteStated: boolean;
  readonly hasNames: boolean;
  /** The number of names that were given for a table without any. */
  readonly width: number | undefined;
  readonly keepsEmptyRows: boolean;
}

export interface Layout {
  readonly syntax: CsvSyntax;
  readonly header: Header;
  /** The number of fields in the row of names, or else in the first row. */
  readonly width: number;
  /** Another separator that fits as well. */
  readonly rival: number | undefined;
  /** What lies just above the row that is taken for the names, where that deserves a look. */
  readonly above?: "title" | "comment like names";
}

type Known = CsvSettings & Omit<Fitting, "head">;

/** Excel's first line, `sep=;`, which may be quoted. */
function separatorLine(window: Window, start: number): { separator: number; next: number } | undefined {
  const text = String.fromCharCode(...window.bytes.subarray(start, start + 8));
  const separator = /^("?)sep=([\t -!#-~])\1(?:[\r\n]|$)/i.exec(text)?.[2].charCodeAt(0);
  const next = separator && lineAt(window, start)?.next;
  return separator && next ? { separator, next } : undefined;
}

/** Whether a TSV's quotes are only text: they break the syntax, and nothing shows that they are meant as quotes. */
function hasBareQuotes(window: Window, from: number, syntax: CsvSyntax): boolean {
  const bytes = window.bytes.subarray(from);
  const fault = faultIn(new CsvScanner(syntax), bytes, window);
  if (!fault || (bytes[0] === syntax.quote && rowAt(window, from, syntax)?.isBroken === false)) return false;
  const isQuotedField = ({ start, end, isBroken }: SampleRow): boolean =>
    !isBroken &&
    window.bytes
      .subarray(start, end)
      .some((byte, i, row) => byte === syntax.quote && (i === 0 || row[i - 1] === TAB));
  return fault.code !== "ERR_TRUNCATED" || !sampleRows(window, from, syntax).some(isQuotedField);
}

function findSyntax(window: Window, from: number, known: Known): Pick<Layout, "syntax" | "rival"> {
  const ending = /\.(csv|tsv|tab)(\.\w+)?$/i.exec(known.name ?? "")?.[1].toLowerCase();
  const hints: Hints = {
    extension: ending === "tab" ? "tsv" : (ending as Hints["extension"]),
    firstRow: known.hasNames ? (known.headerLines > 0 ? "names" : "names or title") : "data",
    width: known.width,
  };
  const given = { quote: known.quote, escape: known.escape, comment: known.comment, skipsSpaces: false };
  const { separator, rival }: FoundSeparator = known.separator
    ? { separator: known.separator }
    : findSeparator(window, from, given, hints);
  const syntax = { ...given, separator };
  const isUnquoted =
    hints.extension === "tsv" &&
    separator === TAB &&
    !known.isQuoteStated &&
    hasBareQuotes(window, from, syntax);
  return { syntax: isUnquoted ? { ...syntax, quote: undefined } : syntax, rival };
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

/** Whether the last comment looks more like the names than the row below it does, as `#CHROM` in VCF. */
function isCommentLikeNames(
  window: Window,
  { lastLine }: TopLines,
  row: SampleRow,
  syntax: CsvSyntax,
): boolean {
  const comment = lastLine && rowAt(window, lastLine.start, syntax);
  return row.cells.length > 1 && comment?.cells.length === row.cells.length && row.cells.includes("number");
}

/** Undefined if it needs more of the head. */
export function findLayout(window: Window, known: Known): Layout | undefined {
  const { bytes, isLast } = window;
  const isStated = known.headerLines > 0;
  const top = headerIn(window, { ...known, comment: isStated ? undefined : known.comment });
  if (!top) return undefined;
  const hint = separatorLine(window, isStated ? 0 : top.length);
  const lastLine = known.hasNames && isStated && top.length !== hint?.next ? top.lastLine : undefined;
  const from = Math.max(lastLine?.start ?? top.length, hint?.next ?? 0);
  const { syntax: found, rival } = findSyntax(window, from, {
    ...known,
    separator: known.separator ?? hint?.separator,
  });
  const spaced = { ...found, skipsSpaces: known.hasNames && found.separator !== SPACE };
  const rows = sampleRows(window, from, spaced);
  if (!isLast && rows.length < ENOUGH_ROWS && bytes.length < from + LARGE_SAMPLE) return undefined;

  let first = rows.find(({ filled }) => filled > 0) ?? rows[0];
  if (known.hasNames) first = (lastLine ? statedNames(window, lastLine, spaced) : findNames(rows)) ?? first;
  if (!first && !isLast) return undefined;
  if (!first || !known.hasNames)
    return {
      syntax: found,
      rival,
      header: { length: Math.max(top.length, from) },
      width: first?.cells.length ?? 0,
    };

  const syntax = first.isSpaced ? spaced : found;
  const names = rowAt(window, first.start, syntax);
  if (!names) return undefined;
  const scanner = new CsvScanner({ ...syntax, comment: undefined });
  const fault = faultIn(scanner, bytes.subarray(names.start, names.end), { isLast: true });
  if (fault) throw placed(fault, `the header, at byte ${names.start}`);
  const layout = { syntax, rival, header: { length: names.next, names }, width: names.cells.length };
  if (lastLine) return layout;
  if (rows[0] !== first) return { ...layout, above: "title" };
  return isCommentLikeNames(window, top, names, syntax) ? { ...layout, above: "comment like names" } : layout;
}
