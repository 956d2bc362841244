// Decides how a file is shown: as the page asks, or else as the command's flags say, or else as the file looks.
import type { FileInfo, ProgressOptions, RecordFile, RecordOptions } from "@x/records";
import { type RecordLayout, recordLayout } from "@x/records/internal";
import type { RecordFormatName, Shown, View } from "../messages";
import { MOST_COLUMNS } from "./entry";

const NOUNS: Record<RecordFormatName, string> = { lines: "line", csv: "row", json: "value", fastq: "read" };
const NAMED_AS_TABLE = /\.(csv|tsv|psv|tab)(\.\w+)?$/i;
/** A date, a number or an address: what the first line of a log starts with, and the name of a first column doesn't. */
const STARTS_AS_DATA = /^\W*\d/;

/** A file with all that is needed to read its records. */
export interface Settled {
  readonly file: RecordFile;
  readonly info: FileInfo;
  readonly options: RecordOptions;
  readonly layout: RecordLayout;
}

interface Settling extends ProgressOptions {
  readonly given: RecordOptions | undefined;
  /** Called also when the view does not fit the file, so that the page can offer another. */
  onShown(shown: Shown): void;
}

function formatByLook(name: string, { looksLike }: FileInfo): RecordFormatName {
  if (looksLike && looksLike.recordFormat !== "csv") return looksLike.recordFormat;
  // A log whose times have a decimal comma looks like a table too.
  const hasNames = looksLike?.columns !== undefined && !STARTS_AS_DATA.test(looksLike.columns[0]);
  return hasNames || NAMED_AS_TABLE.test(name) ? "csv" : "lines";
}

function optionsFor(view: View, given: RecordOptions, name: string, info: FileInfo): RecordOptions {
  const cutsLines = (given.recordStart ?? given.delimiter) !== undefined;
  const recordFormat =
    view.recordFormat ?? given.recordFormat ?? (cutsLines ? "lines" : formatByLook(name, info));
  // Where the path has no keys the library finds it too, and an index that was made without one still counts.
  const pathByLook = /^\.(\[\])?$/.test(info.looksLike?.path ?? ".") ? undefined : info.looksLike?.path;
  return {
    ...given,
    ...(recordFormat !== "lines" && { recordStart: undefined, delimiter: undefined }),
    recordFormat,
    separator: view.separator ?? given.separator,
    header: view.header ?? given.header,
    path: view.path ?? given.path ?? pathByLook,
  };
}

function shownAs(name: string, info: FileInfo, options: RecordOptions, layout?: RecordLayout): Shown {
  const recordFormat = options.recordFormat as RecordFormatName;
  const isLines = (options.recordStart ?? options.delimiter) === undefined;
  const view = {
    recordFormat,
    encoding: options.encoding,
    separator: layout?.table?.separator ?? options.separator,
    header: options.header !== false,
    path: layout?.path ?? options.path,
  };
  const columns = layout?.table?.columns.slice(0, MOST_COLUMNS);
  return { name, info, view, noun: isLines ? NOUNS[recordFormat] : "record", columns };
}

export async function settleView(
  { input: file, name }: { input: RecordFile; name: string },
  view: View,
  { given: flags = {}, onShown, ...watch }: Settling,
): Promise<Settled> {
  const given = { ...flags, encoding: view.encoding ?? flags.encoding, invalid: flags.invalid ?? "replace" };
  const inspect = (options: RecordOptions): Promise<FileInfo> =>
    file.info({ ...options, ...watch, scan: false });
  let info = await inspect({ ...given, recordFormat: "lines" });
  const options = optionsFor(view, given, name, info);
  let layout: RecordLayout | undefined;
  try {
    if (options.recordFormat !== "lines") info = await inspect(options);
    layout = await recordLayout(file, { ...options, ...watch });
    return { file, info, options, layout };
  } finally {
    onShown(shownAs(name, info, options, layout));
  }
}
