// Follows the syntax of the objects and arrays that a path leads through. Any other value is a record if it lies at the
// path's end, and is passed over if not; of those only the nesting is checked.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { CR, LF } from "../lines/line-ends";
import type { FoundRecords, RecordScanner } from "../record-format";
import {
  BACKSLASH,
  COLON,
  COMMA,
  IS_IN_WORD,
  isOpening,
  isSpace,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  RECORD_SEPARATOR,
  STARTS_WORD,
  showByte,
  TO_CLOSING,
} from "./bytes";
import { Keys } from "./keys";
import { invalidJson, Nesting, unclosedString } from "./nesting";
import { type Step, spellPath } from "./path";

export interface JsonLayout {
  readonly steps: readonly Step[];
  /** Whether the path was not given, but chosen because the data seemed to be one array. */
  readonly isOneArray: boolean;
  readonly comment: Uint8Array | undefined;
}

/** What the scanner is in the middle of. `Fixed` is a byte-order mark, or the prefix of a comment. */
const Token = { None: 0, Nested: 1, String: 2, Key: 3, Word: 4, Fixed: 5, Comment: 6 } as const;
/** What may come next, between tokens. A `First` one may also be the closing bracket. */
const Next = { Value: 0, FirstValue: 1, Key: 2, FirstKey: 3, Colon: 4, Comma: 5 } as const;
type ValueOf<T> = T[keyof T];

const BYTE_ORDER_MARK = Uint8Array.of(0xef, 0xbb, 0xbf);
const LETTER_N = 0x6e;

export class JsonScanner implements RecordScanner {
  /** How many top-level values have begun. */
  topValues: number;
  readonly #layout: JsonLayout;
  readonly #nesting = new Nesting();
  #keys: Keys | undefined;
  /** The position of the current chunk. */
  #position = 0;
  /** How many of the path's objects and arrays are open. */
  #level: number;
  #next: ValueOf<typeof Next> = Next.Value;
  #token: ValueOf<typeof Token> = Token.None;
  /** False for the value of a key that is not the path's. */
  #isOnPath = true;
  #hasFoundPath: boolean;
  /** The last of the path's steps that has met an empty array or null. */
  #emptyArrayStep = -1;
  /** Where the current token began, if it is a record, or the place of a fault; otherwise -1. */
  #start = -1;
  #isEscaped = false;
  #fixed: Uint8Array = BYTE_ORDER_MARK;
  #fixedMatched = 0;

  constructor(layout: JsonLayout, isAtStart: boolean) {
    this.#layout = layout;
    this.#level = isAtStart ? 0 : layout.steps.length;
    this.#hasFoundPath = !isAtStart;
    this.topValues = isAtStart ? 0 : 1;
  }

  get unfinished(): number {
    return this.#start < 0 ? this.#position : this.#start;
  }

  scan(chunk: Uint8Array, found: FoundRecords): void {
    this.#nesting.forgetHits();
    let at = 0;
    try {
      while (at < chunk.length) {
        if (this.#token === Token.None) {
          if (!isSpace(chunk[at])) this.#begin(chunk[at], at);
          at++;
          continue;
        }
        const end = this.#endOfToken(chunk, at);
        if (end < 0) break;
        this.#endToken(this.#position + end, found);
        at = end;
      }
    } catch (error) {
      if (this.#start < 0) this.#start = this.#position + at;
      throw error;
    }
    this.#position += chunk.length;
  }

  finish(found: FoundRecords, isLast: boolean): void {
    // A number inside an array that is not closed may have lost digits.
    if (this.#token === Token.Word && (!isLast || this.#level === 0)) this.#endToken(this.#position, found);
    if (!isLast) return;
    const isInComment =
      this.#token === Token.Comment || (this.#token === Token.Fixed && this.#fixed.length === 1);
    if (this.#token !== Token.None && !isInComment)
      throw new XioError("ERR_TRUNCATED", "the data ends inside a JSON value, so it is cut off");
    if (this.#level > 0) {
      const what = this.#isInArray ? "array" : "object";
      throw new XioError(
        "ERR_TRUNCATED",
        `the data ends before its JSON ${what} is closed, so it is cut off`,
      );
    }
    // Where the path has led into an empty array, it is wrong only if other keys were seen further down.
    const endsEmpty = this.#emptyArrayStep >= (this.#keys?.deepestLevel ?? 0);
    if (this.topValues > 0 && !this.#hasFoundPath && !endsEmpty)
      throw (this.#keys ?? new Keys()).notFound(this.#layout.steps);
  }

  get #isInArray(): boolean {
    return this.#layout.steps[this.#level - 1] === null;
  }

  /** Takes a byte between tokens that is not white space. */
  #begin(byte: number, at: number): void {
    const next = this.#next;
    if (byte === this.#layout.comment?.[0]) this.#beginFixed(this.#layout.comment as Uint8Array);
    else if (this.#level === 0) this.#beginAtTop(byte, at);
    else if (next === Next.Comma && byte === COMMA) this.#next = this.#isInArray ? Next.Value : Next.Key;
    else if (next === Next.Colon && byte === COLON) this.#next = Next.Value;
    else if (this.#closes(byte)) this.#leave();
    else if (next === Next.Value || next === Next.FirstValue) this.#beginValue(byte, at);
    else if ((next === Next.Key || next === Next.FirstKey) && byte === QUOTE) {
      this.#token = Token.Key;
      this.#keys ??= new Keys();
      this.#keys.add(Uint8Array.of(QUOTE));
    } else throw invalidJson(`${showByte(byte)} is out of place`);
  }

  #closes(byte: number): boolean {
    if (byte !== (this.#isInArray ? OPEN_ARRAY : OPEN_OBJECT) + TO_CLOSING) return false;
    return this.#next === Next.Comma || this.#next === Next.FirstValue || this.#next === Next.FirstKey;
  }

  #leave(): void {
    this.#level--;
    if (this.#next === Next.FirstValue) this.#emptyArrayStep = Math.max(this.#emptyArrayStep, this.#level);
    this.#next = Next.Comma;
  }

  #beginAtTop(byte: number, at: number): void {
    if (byte === 0 || byte === RECORD_SEPARATOR) return;
    if (byte === BYTE_ORDER_MARK[0]) this.#beginFixed(BYTE_ORDER_MARK);
    else if (byte === COMMA && this.#next === Next.Comma) this.#next = Next.Value;
    else if (this.topValues++ > 0 && this.#layout.isOneArray) {
      throw new XioError("ERR_INVALID_RECORD", "more follows the JSON array whose elements were read", {
        remedy: remedy`read the elements of all arrays with ${option("path", ".[]")}, or each top-level value with ${option("path", ".")}`,
      });
    } else this.#beginValue(byte, at);
  }

  #beginFixed(bytes: Uint8Array): void {
    [this.#token, this.#fixed, this.#fixedMatched] = [Token.Fixed, bytes, 1];
  }

  #beginValue(byte: number, at: number): void {
    const { steps } = this.#layout;
    if (this.#isOnPath && this.#level === steps.length) {
      this.#start = this.#position + at;
      this.#hasFoundPath = true;
    } else if (this.#isOnPath && this.#enters(byte, steps[this.#level])) return;

    if (isOpening(byte)) {
      this.#token = Token.Nested;
      this.#nesting.open(byte);
    } else if (byte === QUOTE) this.#token = Token.String;
    else if (STARTS_WORD[byte]) this.#token = Token.Word;
    else throw invalidJson(`no value starts with ${showByte(byte)}`);
  }

  /** Whether the value that starts with this byte is one that the path's next step leads into. */
  #enters(byte: number, step: Step): boolean {
    const { steps } = this.#layout;
    const isEntered = byte === (step === null ? OPEN_ARRAY : OPEN_OBJECT);
    // Many programs write null for an empty list.
    if (step === null && !isEntered && byte !== LETTER_N) {
      const where = spellPath(steps.slice(0, this.#level));
      throw new XioError("ERR_INVALID_RECORD", `the JSON value at ${where} is not an array`, {
        remedy: remedy`check ${option("path")}`,
      });
    }
    if (step === null && !isEntered) this.#emptyArrayStep = Math.max(this.#emptyArrayStep, this.#level);
    if (isEntered)
      [this.#level, this.#next] = [this.#level + 1, step === null ? Next.FirstValue : Next.FirstKey];
    return isEntered;
  }

  /** The position just past the current token, or -1 if the chunk ends first. */
  #endOfToken(chunk: Uint8Array, from: number): number {
    if (this.#token === Token.Nested) return this.#nesting.skip(chunk, from);
    if (this.#token === Token.Fixed) return this.#endOfFixed(chunk, from);
    if (this.#token === Token.String || this.#token === Token.Key) {
      const end = this.#endOfString(chunk, from);
      if (this.#token === Token.Key) this.#keys?.add(chunk.subarray(from, end < 0 ? undefined : end));
      return end;
    }
    let at = from;
    if (this.#token === Token.Word) while (at < chunk.length && IS_IN_WORD[chunk[at]]) at++;
    else while (at < chunk.length && chunk[at] !== LF && chunk[at] !== CR) at++;
    return at < chunk.length ? at : -1;
  }

  #endOfString(chunk: Uint8Array, from: number): number {
    let at = from + Number(this.#isEscaped);
    for (; at < chunk.length && chunk[at] !== QUOTE; at++) {
      if (chunk[at] === BACKSLASH) at++;
      else if (chunk[at] === LF) throw unclosedString();
    }
    this.#isEscaped = at > chunk.length;
    return at < chunk.length ? at + 1 : -1;
  }

  #endOfFixed(chunk: Uint8Array, from: number): number {
    let at = from;
    for (; this.#fixedMatched < this.#fixed.length; at++) {
      if (at === chunk.length) return -1;
      if (chunk[at] !== this.#fixed[this.#fixedMatched++])
        throw invalidJson(`no value starts with ${showByte(this.#fixed[0])}`);
    }
    return at;
  }

  #endToken(end: number, found: FoundRecords): void {
    const token = this.#token;
    this.#token = token === Token.Fixed && this.#fixed !== BYTE_ORDER_MARK ? Token.Comment : Token.None;
    if (token === Token.Fixed || token === Token.Comment) this.#nesting.forgetHits();
    else if (token === Token.Key) {
      this.#isOnPath = this.#keys?.end(this.#level - 1) === this.#layout.steps[this.#level - 1];
      this.#next = Next.Colon;
    } else {
      if (this.#start >= 0) found.add(this.#start, end);
      this.#start = -1;
      this.#isOnPath = true;
      this.#next = Next.Comma;
    }
  }
}
