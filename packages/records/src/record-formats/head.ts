// A record format is fitted to a file by the beginning of its text.
import type { ByteRange } from "@x/channel";
import { CR, LF } from "./lines/line-ends";
import { startsWith } from "./lines/line-walker";
import type { RecordFormat } from "./record-format";

/** Some bytes of the data, and whether it ends with them. */
export interface Window {
  readonly bytes: Uint8Array;
  readonly isLast: boolean;
}

/** The beginning of a file's text, after any byte-order mark. What it gives depends only on the file. */
export interface Head {
  /** Lends the first `length` bytes, or about as much text of another encoding. */
  first(length: number): Promise<Window>;
  /** Asks `judge` with ever more bytes, from `length` on, until it has an answer. It must have one for all the data. */
  until<T>(length: number, judge: (window: Window) => T | undefined): Promise<T>;
}

/** The lines above the first record. */
export interface Header {
  /** With the end of its last line. */
  readonly length: number;
  /** A table's row of names, which ends the header and may hold line ends. */
  readonly names?: ByteRange;
}

/** A header of stated lines and comments. */
export interface TopLines extends Header {
  readonly lastLine: ByteRange | undefined;
  /** How many of its lines are not comments. */
  readonly uncommented: number;
}

/** What any format is fitted with. */
export interface Fitting {
  readonly head: Head;
  readonly headerLines: number;
  readonly comment: Uint8Array | undefined;
  /** The file's name, if it has one. */
  readonly name: string | undefined;
  /** False if the file is read only from its start, so that no guess is needed. */
  readonly canSeek: boolean;
}

/** A format for one file. */
export interface Fitted {
  readonly format: RecordFormat;
  readonly header: Header;
  /** Whether a record shows a sign of having been read from a wrong guess, which `tail` can't prove. */
  mayBeMisread?(record: Uint8Array): boolean;
}

/** The line from `start` on, and where the next begins; undefined if the window doesn't show that. */
export function lineAt(
  { bytes, isLast }: Window,
  start: number,
  delimiter?: Uint8Array,
): { end: number; next: number } | undefined {
  for (let end = start; end < bytes.length; end++) {
    if (delimiter) {
      if (startsWith(bytes, end, bytes.length, delimiter)) return { end, next: end + delimiter.length };
    } else if (bytes[end] === LF) return { end, next: end + 1 };
    else if (bytes[end] === CR && (isLast || end + 1 < bytes.length))
      return { end, next: end + (bytes[end + 1] === LF ? 2 : 1) };
  }
  return isLast ? { end: bytes.length, next: bytes.length } : undefined;
}

/** The lines of a whole text. */
export function* linesOf(bytes: Uint8Array, delimiter?: Uint8Array): Generator<Uint8Array> {
  for (let start = 0; start < bytes.length; ) {
    const { end, next } = lineAt({ bytes, isLast: true }, start, delimiter) as { end: number; next: number };
    yield bytes.subarray(start, end);
    start = next;
  }
}

/** The first `headerLines` lines and the comments after them; undefined if the window doesn't show them all. */
export function headerIn(
  window: Window,
  { headerLines, comment }: Pick<Fitting, "headerLines" | "comment">,
  delimiter?: Uint8Array,
): TopLines | undefined {
  const { bytes, isLast } = window;
  let lastLine: ByteRange | undefined;
  let [start, uncommented] = [0, 0];
  for (let count = 0; start < bytes.length || !isLast; count++) {
    if (count >= headerLines) {
      if (comment && start + comment.length > bytes.length && !isLast) return undefined;
      if (!startsWith(bytes, start, bytes.length, comment)) break;
    }
    const line = lineAt(window, start, delimiter);
    if (!line) return undefined;
    if (!startsWith(bytes, start, line.end, comment)) uncommented++;
    lastLine = { start, end: line.end };
    start = line.next;
  }
  return { length: start, lastLine, uncommented };
}

/** It starts with one byte, so as not to wait long for a slow pipe. */
export const findHeader = (fitting: Fitting, delimiter?: Uint8Array): Promise<TopLines> =>
  fitting.head.until(1, (window) => headerIn(window, fitting, delimiter));
