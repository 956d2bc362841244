// No JSON string holds a raw line end. So where records start on lines of their own, and nothing inside them looks
// like that, such a line is a record's start.
import { LF } from "../lines/line-ends";
import { startsWith } from "../lines/line-walker";
import type { RecordFormat } from "../record-format";
import { faultIn } from "../try-scanner";
import { isOpening, isSpace, QUOTE, RECORD_SEPARATOR, STARTS_WORD } from "./bytes";
import { type JsonLayout, JsonScanner } from "./scanner";

/** How the line of a record begins. */
interface LineShape {
  readonly indentation: Uint8Array;
  /** The bracket that the first record opens with, if it has one. */
  readonly bracket: number | undefined;
}

/** The start of the value on the first line of this shape that follows a line end at or after `from`. */
function nextStart(bytes: Uint8Array, from: number, { indentation, bracket }: LineShape): number | undefined {
  for (let end = bytes.indexOf(LF, from); end >= 0; end = bytes.indexOf(LF, end + 1)) {
    const start = end + 1 + indentation.length;
    const byte = bytes[start];
    const startsValue = bracket ? byte === bracket : byte === QUOTE || STARTS_WORD[byte] === 1;
    if (startsValue && (indentation.length === 0 || startsWith(bytes, end + 1, start, indentation)))
      return start;
  }
  return undefined;
}

/** What precedes `start` on its line, if that is only indentation. */
function indentationAt(bytes: Uint8Array, start: number): Uint8Array | undefined {
  let at = start;
  while (at > 0 && bytes[at - 1] !== LF && (isSpace(bytes[at - 1]) || bytes[at - 1] === RECORD_SEPARATOR))
    at--;
  return at === 0 || bytes[at - 1] === LF ? new Uint8Array(bytes.subarray(at, start)) : undefined;
}

/** A guess that is right throughout the sample from the start of the data, if there is one. */
export function guessFor(layout: JsonLayout, sample: Uint8Array): RecordFormat["guess"] {
  if (layout.steps.some((step) => step !== null)) return undefined;
  const scanner = new JsonScanner(layout, true);
  const starts = new Set<number>();
  if (faultIn(scanner, sample, { found: { add: (start) => starts.add(start) } })) return undefined;
  if (scanner.unfinished < sample.length) starts.add(scanner.unfinished);
  const [first] = starts;
  const indentation = first === undefined ? undefined : indentationAt(sample, first);
  if (!indentation || ![...starts].every((start) => indentationAt(sample, start))) return undefined;

  const shape = { indentation, bracket: isOpening(sample[first]) ? sample[first] : undefined };
  for (let at = nextStart(sample, 0, shape); at !== undefined; at = nextStart(sample, at, shape))
    if (!starts.has(at)) return undefined;
  return (bytes) => nextStart(bytes, 0, shape);
}
