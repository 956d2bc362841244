// Generated CSV, and a parser for it that goes a character at a time and shares no code with xio's.
import type { Seeded } from "./seeded";

export interface TableStyle {
  readonly separator: string;
  /** Empty for none. */
  readonly quote: string;
  readonly escape?: string;
  readonly comment?: string;
  readonly skipsSpaces?: boolean;
}

export interface NaiveTable {
  /** Every line that is not blank or a comment. */
  readonly rows: { text: string; fields: string[] }[];
  readonly fault?: "ERR_INVALID_RECORD" | "ERR_TRUNCATED";
}

const FIELDS = [
  "",
  "a",
  "12",
  "Zürich",
  "東京🙂",
  " x ",
  "a,b;c|d\te",
  'say "hi"',
  '"',
  "'",
  "two\nlines",
  "dos\r\n",
  "\r",
  "#x",
  "C:\\dir\\",
  '5"',
];

export const randomFields = (random: Seeded, width: number): string[] =>
  Array.from({ length: width }, () => random.pick(FIELDS));

/** A row, without its line end. A field is quoted where it must be, and now and then where it need not. */
export function writeRow(
  fields: string[],
  { separator, quote, escape: escapeText, skipsSpaces }: TableStyle,
  random: Seeded,
): string {
  const write = (field: string): string => {
    const text = escapeText ? field.replaceAll(escapeText, escapeText + escapeText) : field;
    const mustQuote =
      text.includes(separator) || /[\r\n]|^[\s#"']/.test(text) || (text === "" && fields.length === 1);
    if (!mustQuote && random.below(3) > 0) return text;
    return quote + text.replaceAll(quote, (escapeText ?? quote) + quote) + quote;
  };
  return fields.map(write).join(skipsSpaces ? `${separator} ` : separator);
}

export function parseTable(
  text: string,
  { separator, quote, escape: escapeText, comment, skipsSpaces }: TableStyle,
): NaiveTable {
  const rows: NaiveTable["rows"] = [];
  const isEnd = (at: number): boolean => at >= text.length || text[at] === "\n" || text[at] === "\r";
  for (let at = 0; at < text.length; at++) {
    const start = at;
    if (comment && text.startsWith(comment, at)) {
      while (!isEnd(at)) at++;
      continue;
    }
    const fields: string[] = [];
    for (let isFirst = true; isFirst || !isEnd(at); isFirst = false) {
      if (!isFirst) at++;
      while (!isFirst && skipsSpaces && text[at] === " ") at++;
      let field = "";
      let isQuoted = text[at] === quote;
      if (isQuoted) at++;
      while (isQuoted || !(isEnd(at) || text[at] === separator)) {
        if (at >= text.length) return { rows, fault: "ERR_TRUNCATED" };
        const [character, next = ""] = [text[at], text[at + 1]];
        if (character === escapeText && next) {
          field += [separator, quote, escapeText, "\n", "\r"].includes(next) ? next : character + next;
          at += 2;
        } else if (isQuoted && character === quote && next !== quote) {
          isQuoted = false;
          if (!isEnd(++at) && text[at] !== separator) return { rows, fault: "ERR_INVALID_RECORD" };
        } else {
          field += character;
          at += isQuoted && character === quote ? 2 : 1;
        }
      }
      fields.push(field);
    }
    const row = text.slice(start, at);
    if (fields.length > 1 || /[^ \t]/.test(row)) rows.push({ text: row, fields });
  }
  return { rows };
}
