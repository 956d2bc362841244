// Which record format a file's head suggests. Only `info` asks: a read never chooses a format by itself.
import type { FramingOptions } from "../options";
import { sampleRows } from "../record-formats/csv/sample";
import type { Window } from "../record-formats/head";
import { type Step, spellPath } from "../record-formats/json/path";
import { isFault } from "../record-formats/scan";
import { faultIn } from "../record-formats/try-scanner";
import { type Dialect, resolveDialect } from "../text/dialect";
import { fitDialect } from "../text/fit";
import { checkRecordOptions } from "../text/settings";
import { toUtf8 } from "../text/transcode";
import { Columns } from "../values/columns";
import type { FileInfo } from "./file-info";

export const LIKENESS_BYTES = 65536;
const ENCODING_BYTES = 1024;
/** The share of a table's first rows that must have as many fields as its header. */
const EVEN_ROWS = 0.9;

type Likeness = FileInfo["looksLike"];

interface Sample extends Window {
  readonly dialect: Dialect;
  /** How many records end in the bytes, which follow the header. */
  readonly records: number;
}

/** Reads the head in one record format; undefined if that finds a fault. */
async function sampleAs(
  name: string | undefined,
  head: Uint8Array,
  options: FramingOptions,
): Promise<Sample | undefined> {
  const settings = await checkRecordOptions({ ...options, invalid: "replace" });
  const lines = resolveDialect(settings, head.subarray(0, ENCODING_BYTES));
  if (lines.refusal) return undefined;
  const isLast = head.length < LIKENESS_BYTES;
  // The format is told that the data ends with the head, so that it asks for no more.
  const first = async (length: number): Promise<Window> => ({
    bytes: head.subarray(0, length),
    isLast: head.length < length,
  });
  try {
    const dialect = await fitDialect(lines, settings, { name, canSeek: false, first, warn() {} });
    const stored = head.subarray(lines.bomLength);
    const bytes = (lines.isSplittable ? stored : await toUtf8(stored, lines, isLast)).subarray(
      dialect.headerLength,
    );
    let records = 0;
    const found = { add: () => void records++ };
    const fault = faultIn(dialect.recordFormat.scanner({ isAtStart: true }), bytes, { found, isLast });
    return fault ? undefined : { dialect, bytes, isLast, records };
  } catch (error) {
    if (isFault(error)) return undefined;
    throw error;
  }
}

/** The keys that lead to the longest array in the text of an object, if it takes up most of that text. */
function pathToLargeArray(text: string): Step[] | undefined {
  const open: { bracket: string; at: number; key?: string }[] = [];
  let longest = { length: text.length / 2, steps: undefined as Step[] | undefined };
  const close = (end: number): void => {
    const { bracket, at } = open.pop() ?? { bracket: "", at: 0 };
    if (bracket === "[" && end - at > longest.length && open.every((outer) => outer.key !== undefined))
      longest = { length: end - at, steps: [...open.map(({ key }) => key as string), null] };
  };
  for (const { 0: token, 1: key, index } of text.matchAll(
    /("(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\s*:|"(?:[^"\\]|\\.)*"?|[[\]{}]/g,
  )) {
    if (key && open.length > 0) open[open.length - 1].key = JSON.parse(key.replace(/\p{Cc}/gu, " "));
    else if (token === "[" || token === "{") open.push({ bracket: token, at: index });
    else if (token === "]" || token === "}") close(index);
  }
  while (open.length > 0) close(text.length);
  return longest.steps;
}

function likeJson({ dialect, bytes, records }: Sample): Likeness {
  const text = new TextDecoder().decode(bytes);
  if (!/^[\s\p{Cc}]*[[{]/u.test(text)) return undefined;
  const steps = dialect.path === "." && records <= 1 ? pathToLargeArray(text) : undefined;
  return { recordFormat: "json", path: steps ? spellPath(steps) : dialect.path };
}

function likeCsv(sample: Sample): Likeness {
  const { table } = sample.dialect;
  if (!table || table.width < 2) return undefined;
  const rows = sampleRows(sample, 0, table.syntax).filter(({ filled }) => filled > 0);
  const even = rows.filter(({ cells }) => cells.length === table.width);
  if (even.length === 0 || even.length < rows.length * EVEN_ROWS) return undefined;
  const separator = String.fromCharCode(table.syntax.separator);
  return { recordFormat: "csv", separator, columns: new Columns(sample.dialect).names };
}

export async function findLikeness(
  name: string | undefined,
  head: Uint8Array,
  { encoding, comment, headerLines, separator, quote, escape: escapeText }: FramingOptions,
): Promise<Likeness> {
  const shared = { encoding, comment, headerLines };
  const json = await sampleAs(name, head, { ...shared, recordFormat: "json" });
  const asJson = json && likeJson(json);
  if (asJson) return asJson;
  if ((await sampleAs(name, head, { ...shared, recordFormat: "fastq" }))?.records)
    return { recordFormat: "fastq" };
  const csv = await sampleAs(name, head, {
    ...shared,
    recordFormat: "csv",
    separator,
    quote,
    escape: escapeText,
  });
  return csv && likeCsv(csv);
}
