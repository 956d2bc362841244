// A quote opens a field only at its start, so what is quoted can't always be told by counting quotes. The kernel
// finds the rows for as long as it can. From there on this goes from one quote, escape or line end to the next.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { type ByteSet, byteSet } from "../../scanning/scan-engine";
import { scanEngine, scanKernel } from "../../scanning/scan-kernel";
import { CR, LF } from "../lines/line-ends";
import type { FoundRecords, RecordScanner } from "../record-format";
import { Filling, fillingAfter } from "./filling";
import { type CsvSyntax, SPACE } from "./syntax";

/** What becomes of rows whose fields are all empty. */
export interface EmptyRows {
  readonly areKept: boolean;
  /** In a table of one column, `""` is the only way to write an empty value. */
  readonly hasOneColumn: boolean;
  onLeftOut?(): void;
}

const KEEP_ALL: EmptyRows = { areKept: true, hasOneColumn: false };

const textAfterQuote = (): XioError =>
  new XioError("ERR_INVALID_RECORD", "text follows the closing quote of a field", {
    remedy: remedy`if quotes are escaped and not doubled, name the character with ${option("escape")}; if they are only text, give an empty ${option("quote")}`,
  });

export class CsvScanner implements RecordScanner {
  /** Quotes inside fields that are not quoted. */
  strayQuotes = 0;
  readonly #engine = scanEngine();
  readonly #syntax: CsvSyntax;
  readonly #emptyRows: EmptyRows;
  readonly #sought: ByteSet;
  /** The position of the current chunk. */
  #position = 0;
  #lineStart = 0;
  #filling: Filling = Filling.Nothing;
  /** How many bytes of the comment's prefix the line has begun with; -1 if it is no comment. */
  #commentMatched: number;
  #isComment = false;
  #isInQuotes: boolean;
  /** The position of the last opening quote. */
  #openedAt = 0;
  /** The position of the last byte that followed an escape, or a quote that it doubles. */
  #escapedAt = -1;
  /** Whether the last chunk ended with a quote inside quotes, which either closes them or is doubled. */
  #endedWithQuote = false;
  #endedAtFieldStart = true;

  /** It starts at the start of a line, which with `isInQuotes` lies inside a quoted field. */
  constructor(
    syntax: CsvSyntax,
    { emptyRows = KEEP_ALL, isInQuotes = false }: { emptyRows?: EmptyRows; isInQuotes?: boolean } = {},
  ) {
    this.#syntax = syntax;
    this.#emptyRows = emptyRows;
    this.#sought = byteSet(LF, CR, syntax.quote, syntax.escape);
    this.#commentMatched = syntax.comment && !isInQuotes ? 0 : -1;
    this.#isInQuotes = isInQuotes;
    // The row began before the first byte.
    if (isInQuotes) [this.#lineStart, this.#filling] = [-1, Filling.Text];
  }

  get unfinished(): number {
    return this.#isComment ? this.#position : this.#lineStart;
  }

  scan(chunk: Uint8Array, found: FoundRecords): void {
    if (this.#endedWithQuote) {
      if (this.#isDoubled(chunk[0])) this.#escapedAt = this.#position;
      else this.#isInQuotes = false;
    }
    this.#endedWithQuote = false;
    const rest = chunk.subarray(this.#scanRegularRows(chunk, found));
    this.#position += chunk.length - rest.length;
    if (rest.length > 0) this.#scanAnyRows(rest, found);
  }

  finish(found: FoundRecords): void {
    if (this.#isInQuotes && !this.#endedWithQuote) {
      const field = `a quoted field that began at its byte ${this.#openedAt - this.#lineStart}`;
      throw new XioError("ERR_TRUNCATED", `the data ends inside ${field}`, {
        remedy: remedy`the file is cut off, or its quotes are only text and need an empty ${option("quote")}`,
      });
    }
    this.#endLine(new Uint8Array(0), 0, 0, found);
  }

  /** Reports the rows that the kernel can find alone, and returns how many bytes those take. */
  #scanRegularRows(chunk: Uint8Array, found: FoundRecords): number {
    const { quote, separator, comment } = this.#syntax;
    const kernel = scanKernel();
    const position = this.#position;
    const hasOtherMarks = comment || this.#syntax.escape !== undefined || this.#escapedAt === position;
    if (!kernel || quote === undefined || hasOtherMarks) return 0;
    const isAtField = this.#lineStart === position || this.#endedAtFieldStart;
    const count = kernel.findRowEnds(chunk, separator, quote, this.#isInQuotes, isAtField);
    if (count === 0) return 0;

    const { hits } = kernel;
    this.#endLine(chunk, 0, hits[0], found);
    for (let i = 1; i < count; i++) {
      const start = hits[i - 1] + 1;
      if (start === hits[i]) continue;
      // Most lines show with their first bytes that they are rows.
      const first: number = chunk[start] === quote ? chunk[start + 1] : chunk[start];
      if (first > SPACE && first !== separator && first !== quote)
        found.add(position + start, position + hits[i]);
      else {
        this.#lineStart = position + start;
        this.#endLine(chunk, start, hits[i], found);
      }
    }
    this.#isInQuotes = false;
    this.#endedAtFieldStart = true;
    this.#lineStart = position + hits[count - 1] + 1;
    return hits[count - 1] + 1;
  }

  #scanAnyRows(chunk: Uint8Array, found: FoundRecords): void {
    // Numbers compare much faster with numbers than with undefined.
    const { quote = -1, escape: escapeByte = -1, comment } = this.#syntax;
    const count = this.#engine.findBytes(chunk, this.#sought);
    const { hits } = this.#engine;
    const position = this.#position;
    // These count from the chunk. Far ones are cut off, which keeps them small integers.
    let escapedAt = Math.max(-1, this.#escapedAt - position) | 0;
    let lineStart = Math.max(-1, this.#lineStart - position) | 0;
    if (this.#commentMatched >= 0) this.#matchComment(chunk, 0);

    for (let i = 0; i < count; i++) {
      const at = hits[i];
      if (at === escapedAt) continue;
      const byte = chunk[at];
      if (byte !== quote && byte !== escapeByte) {
        if (this.#isInQuotes) continue;
        if (at !== lineStart) this.#endLine(chunk, lineStart, at, found);
        lineStart = at + 1;
        this.#lineStart = position + lineStart;
        if (comment) this.#beginLine(chunk, lineStart);
      } else if (this.#isComment) continue;
      else if (byte === escapeByte) escapedAt = at + 1;
      else if (!this.#isInQuotes) {
        this.#isInQuotes = at === lineStart || this.#followsSeparator(chunk, at, escapedAt);
        if (this.#isInQuotes) this.#openedAt = position + at;
        else this.strayQuotes++;
      } else if (at + 1 === chunk.length) this.#endedWithQuote = true;
      else if (this.#isDoubled(chunk[at + 1])) escapedAt = at + 1;
      else this.#isInQuotes = false;
    }

    this.#filling = fillingAfter(this.#filling, chunk, Math.max(0, lineStart), chunk.length, this.#syntax);
    this.#endedAtFieldStart = this.#followsSeparator(chunk, chunk.length, escapedAt);
    this.#escapedAt = position + escapedAt;
    this.#position += chunk.length;
  }

  /** Judges a quote inside quotes by the byte after it. One that is not doubled closes them. */
  #isDoubled(next: number): boolean {
    if (next === this.#syntax.quote) return true;
    if (next !== this.#syntax.separator && next !== LF && next !== CR) throw textAfterQuote();
    return false;
  }

  #followsSeparator(chunk: Uint8Array, at: number, escapedAt: number): boolean {
    const { separator, skipsSpaces } = this.#syntax;
    let before = at - 1;
    if (skipsSpaces) while (before >= 0 && chunk[before] === SPACE) before--;
    if (before < 0) return this.#endedAtFieldStart && this.#lineStart < this.#position;
    return chunk[before] === separator && before !== escapedAt;
  }

  #beginLine(chunk: Uint8Array, start: number): void {
    this.#isComment = false;
    this.#commentMatched = 0;
    this.#matchComment(chunk, start);
  }

  #matchComment(chunk: Uint8Array, from: number): void {
    const comment = this.#syntax.comment as Uint8Array;
    let matched = this.#commentMatched;
    let at = from;
    for (; matched < comment.length && at < chunk.length && chunk[at] === comment[matched]; at++) matched++;
    this.#isComment = matched === comment.length;
    this.#commentMatched = this.#isComment || at === chunk.length ? matched : -1;
  }

  /** Reports the line that ends at `end` of the chunk, if it is a row. */
  #endLine(chunk: Uint8Array, start: number, end: number, found: FoundRecords): void {
    const filling = fillingAfter(this.#filling, chunk, Math.max(0, start), end, this.#syntax);
    this.#filling = Filling.Nothing;
    if (filling <= Filling.Spaces || this.#isComment) return;
    const { areKept, hasOneColumn } = this.#emptyRows;
    if (filling === Filling.Text || areKept || (hasOneColumn && filling === Filling.FirstClosed))
      found.add(this.#lineStart, this.#position + end);
    else this.#emptyRows.onLeftOut?.();
  }
}
