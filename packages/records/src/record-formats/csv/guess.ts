// After a line end, CSV is either at the start of a row or inside quotes. Both readings are tried.
import { CR, LF } from "../lines/line-ends";
import { faultIn } from "../try-scanner";
import { CsvScanner } from "./scanner";
import type { CsvSyntax } from "./syntax";

/** The most bytes that a choice between the readings rests on. */
const EVIDENCE = 2 ** 20;

interface Reading {
  readonly isSound: boolean;
  readonly strayQuotes: number;
  readonly rowEnds: number[];
}

function read(syntax: CsvSyntax, bytes: Uint8Array, isLast: boolean, isInQuotes: boolean): Reading {
  const scanner = new CsvScanner(syntax, { isInQuotes });
  const rowEnds: number[] = [];
  const found = { add: (_: number, end: number) => void rowEnds.push(end) };
  return { isSound: !faultIn(scanner, bytes, { found, isLast }), strayQuotes: scanner.strayQuotes, rowEnds };
}

/** From a row end that both have, they are one reading, so that end is certain. */
function firstCommonEnd({ rowEnds: a }: Reading, { rowEnds: b }: Reading): number | undefined {
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i] === b[j]) return a[i];
    if (a[i] < b[j]) i++;
    else j++;
  }
  return undefined;
}

/** Just past the first line end that no escape may hide. */
function firstLineStart(bytes: Uint8Array, escapeByte: number | undefined): number | undefined {
  for (let at = escapeByte === undefined ? 0 : 1; at < bytes.length; at++) {
    if ((bytes[at] === LF || bytes[at] === CR) && (at === 0 || bytes[at - 1] !== escapeByte)) return at + 1;
  }
  return undefined;
}

export function guessRowStart(syntax: CsvSyntax, bytes: Uint8Array, isLast: boolean): number | undefined {
  const start = firstLineStart(bytes, syntax.escape);
  if (start === undefined || syntax.quote === undefined) return start;
  const rest = bytes.subarray(start);
  const seesEnd = isLast && rest.length < EVIDENCE;
  const [outside, inside] = [false, true].map((isInQuotes) =>
    read(syntax, rest.subarray(0, EVIDENCE), seesEnd, isInQuotes),
  );
  const common = firstCommonEnd(outside, inside);
  if (common !== undefined) return start + common;
  if (!outside.isSound && !inside.isSound) return undefined;
  if (outside.isSound && inside.isSound && bytes.length < EVIDENCE && !isLast) return undefined;
  if (!inside.isSound || (outside.isSound && outside.strayQuotes <= inside.strayQuotes)) return start;
  const end = inside.rowEnds.at(0) ?? read(syntax, rest, isLast, true).rowEnds.at(0);
  return end === undefined ? undefined : start + end;
}
