// Cuts rows that the scanner has accepted into fields, going from one separator, quote or escape to the next.
import { type CsvSyntax, SPACE } from "./syntax";

/** Follows the last hit, so that no loop need count them. */
export const NO_MORE_HITS = 0x3fffffff;

const hex = (code: number): string => `\\x${code.toString(16).padStart(2, "0")}`;

export class FieldCutter {
  readonly #separator: number;
  /** -1 for none. */
  readonly #quote: number;
  readonly #escape: number;
  readonly #skipsSpaces: boolean;
  /** Each finds what stands for another character, in a quoted field and in a bare one. */
  readonly #inQuoted: RegExp;
  readonly #inBare: RegExp;
  #text = "";
  #hits: Int32Array = Int32Array.of(NO_MORE_HITS);
  /** The current row, and the first hit in it and after it. */
  #from = 0;
  #to = 0;
  #firstHit = 0;
  #nextHit = 0;
  /** No quote, and no escape, lies between the current row and these positions. */
  #nextQuote = 0;
  #nextEscape = 0;
  /** Whether the row's hits are all separators, and so show its fields without `bounds`. */
  #isPlain = true;
  /** For each field: its start, its end, and 0 or, if it must be unescaped, 1 if it is bare and 2 if quoted. */
  #bounds = new Int32Array(3 * 64);

  constructor({ separator, quote, escape: escapeByte, skipsSpaces }: CsvSyntax) {
    this.#separator = separator;
    this.#quote = quote ?? -1;
    this.#escape = escapeByte ?? -1;
    this.#skipsSpaces = skipsSpaces;
    // Before any other character an escape stands for itself, as in C:\data.
    const special = [separator, quote, escapeByte, 0x0a, 0x0d]
      .map((code) => (code ? hex(code) : ""))
      .join("");
    const escaped = escapeByte ? `${hex(escapeByte)}([${special}])` : "(?!)()";
    this.#inBare = new RegExp(`${escaped}()`, "g");
    this.#inQuoted = new RegExp(`${escaped}|${hex(quote ?? 0)}(${hex(quote ?? 0)})`, "g");
  }

  /** `hits` are the positions in `text` of its separators, quotes and escapes, and then `NO_MORE_HITS`. */
  load(text: string, hits: Int32Array): void {
    this.#text = text;
    this.#hits = hits;
    this.#nextHit = 0;
    this.#nextQuote = this.#find(this.#quote, 0);
    this.#nextEscape = this.#find(this.#escape, 0);
  }

  /** As `load`, finding the hits without the kernel. */
  loadText(text: string): void {
    const hits: number[] = [];
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === this.#separator || code === this.#quote || code === this.#escape) hits.push(at);
    }
    hits.push(NO_MORE_HITS);
    this.load(text, Int32Array.from(hits));
  }

  /** Finds the fields of the row `[from, to)`, which must lie after the last, and returns their number. */
  cut(from: number, to: number): number {
    const hits = this.#hits;
    let hit = this.#nextHit;
    while (hits[hit] < from) hit++;
    this.#isPlain = this.#nextQuote >= to && this.#nextEscape >= to && !this.#skipsSpaces;
    if (!this.#isPlain) return this.#cutMarkedRow(from, to, hit);
    this.#from = from;
    this.#to = to;
    this.#firstHit = hit;
    while (hits[hit] < to) hit++;
    this.#nextHit = hit;
    return hit - this.#firstHit + 1;
  }

  /** A field of the row that was cut last. */
  field(index: number): string {
    if (!this.#isPlain) return this.#markedField(index);
    const hit = this.#firstHit + index;
    return this.#text.slice(
      index === 0 ? this.#from : this.#hits[hit - 1] + 1,
      Math.min(this.#hits[hit], this.#to),
    );
  }

  #markedField(index: number): string {
    const bounds = this.#bounds;
    const text = this.#text.slice(bounds[index * 3], bounds[index * 3 + 1]);
    const escapes = bounds[index * 3 + 2];
    return escapes === 0 ? text : text.replace(escapes === 1 ? this.#inBare : this.#inQuoted, "$1$2");
  }

  #find(code: number, from: number): number {
    const at = code < 0 ? -1 : this.#text.indexOf(String.fromCharCode(code), from);
    return at < 0 ? NO_MORE_HITS : at;
  }

  /** For a row that may hold a quote or an escape. */
  #cutMarkedRow(from: number, to: number, firstHit: number): number {
    const text = this.#text;
    const hits = this.#hits;
    const separator = this.#separator;
    const quote = this.#quote;
    let bounds = this.#bounds;
    let hit = firstHit;
    let count = 0;
    for (let start = from; start <= to; count++) {
      if (count * 3 === bounds.length) bounds = this.#grow();
      if (this.#skipsSpaces && count > 0) while (start < to && text.charCodeAt(start) === SPACE) start++;
      let at = hits[hit];
      const quotes = at === start && at < to && text.charCodeAt(at) === quote ? 1 : 0;
      let isInQuotes = quotes === 1;
      let isEscaped = false;
      hit += quotes;
      for (at = hits[hit]; at < to; at = hits[++hit]) {
        const code = text.charCodeAt(at);
        if (code === separator && !isInQuotes) break;
        if (code === separator || (code === quote && !isInQuotes)) continue;
        const isNextHit = hits[hit + 1] === at + 1 && at + 1 < to;
        if (code === quote && !(isNextHit && text.charCodeAt(at + 1) === quote)) isInQuotes = false;
        else {
          isEscaped = true;
          if (isNextHit) hit++;
        }
      }
      bounds[count * 3] = start + quotes;
      bounds[count * 3 + 1] = Math.min(at, to) - quotes;
      bounds[count * 3 + 2] = isEscaped ? 1 + quotes : 0;
      start = at + 1;
      if (at < to) hit++;
    }
    this.#nextHit = hit;
    // After a row with quotes the next has some too, as a rule, so they are looked for only after a row without.
    if (hit - firstHit < count) {
      if (this.#nextQuote < to) this.#nextQuote = this.#find(quote, to);
      if (this.#nextEscape < to) this.#nextEscape = this.#find(this.#escape, to);
    }
    return count;
  }

  #grow(): Int32Array<ArrayBuffer> {
    const bounds = new Int32Array(this.#bounds.length * 2);
    bounds.set(this.#bounds);
    this.#bounds = bounds;
    return bounds;
  }
}
