// Fits the record format that the options name to one file, by its head. Only a read that needs it loads this.
import { type Remedy, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import {
  type Fitted,
  type Fitting,
  findHeader,
  type Head,
  type Header,
  type Window,
} from "../record-formats/head";
import { withoutComments } from "../record-formats/lines/comments";
import type { LineFormat } from "../record-formats/lines/line-format";
import { ownFormat } from "../record-formats/own-format";
import type { Dialect } from "./dialect";
import type { RecordSettings } from "./settings";
import type { Structure } from "./structure";
import { toUtf8 } from "./transcode";

/** However small `maxRecordBytes` is, a head may be this long. */
const LEAST_HEAD_LIMIT = 16 * 2 ** 20;

/** What fitting needs of a file. */
export interface FittedFile extends Pick<Fitting, "name" | "canSeek"> {
  /** Its first decoded bytes. */
  first(length: number): Promise<Window>;
  warn(problem: string, advice: Remedy): void;
  /** Whether the header's text is wanted even where a read would not need it. */
  readonly wantsHeader?: boolean;
}

/** The head as the record format will see the text: converted, if the file's own bytes don't show its records. */
function headOf(file: FittedFile, dialect: Dialect): Head {
  const first = async (length: number): Promise<Window> => {
    const { bytes, isLast } = await file.first(dialect.bomLength + length);
    const text = bytes.subarray(dialect.bomLength);
    return { bytes: dialect.isSplittable ? text : await toUtf8(text, dialect, isLast), isLast };
  };
  const most = Math.max(dialect.maxRecordBytes, LEAST_HEAD_LIMIT);
  return {
    first,
    async until(least, judge) {
      for (let length = least; ; length = Math.min(length * 4, most)) {
        const answer = judge(await first(length));
        if (answer !== undefined) return answer;
        if (length < most) continue;
        throw new XioError("ERR_LIMIT", `the header, or the first row, is longer than ${most} bytes`, {
          remedy: remedy`check the file's quotes and ${option("headerLines")}, or raise ${option("maxRecordBytes")}`,
        });
      }
    },
  };
}

async function fitFormat(
  fitting: Fitting,
  structure: Exclude<Structure, { kind: "lines" }>,
  file: FittedFile,
): Promise<Fitted & Pick<Dialect, "table" | "path">> {
  switch (structure.kind) {
    case "csv":
      return (await import("../record-formats/csv/format")).fitCsv(fitting, structure.csv, file.warn);
    case "json":
      return (await import("../record-formats/json/format")).fitJson(fitting, structure.path);
    case "fastq":
      return (await import("../record-formats/fastq/format")).fitFastq(fitting);
    case "record-start":
      return (await import("../record-formats/record-start/format")).fitRecordStart(
        fitting,
        structure.pattern,
      );
    case "own":
      return { format: ownFormat(structure.format), header: await findHeader(fitting) };
  }
}

/** The header's text, and its whole length, in UTF-8. */
async function readHeaderText(
  head: Head,
  { length, names }: Header,
  dialect: Dialect,
): Promise<Pick<Dialect, "headerText" | "headerUtf8Length">> {
  const { bytes } = await head.until(length || 1, (window) =>
    window.isLast || window.bytes.length >= length ? window : undefined,
  );
  const converts = dialect.isSplittable && dialect.encoding !== "utf-8";
  const part = async (start: number, end: number): Promise<Uint8Array> =>
    converts ? toUtf8(bytes.subarray(start, end), dialect, true) : new Uint8Array(bytes.subarray(start, end));
  return {
    headerText: {
      lines: await part(0, names?.start ?? length),
      names: names && (await part(names.start, names.end)),
    },
    headerUtf8Length: converts ? (await part(0, length)).length : length,
  };
}

/** Among lines the header is not cut off, but passed over as records, and comments are left out wherever they lie. */
async function fitLines(
  lines: Dialect,
  fitting: Fitting,
  delimiter: Uint8Array | undefined,
  wantsHeader: boolean,
): Promise<Dialect> {
  const { head, comment, headerLines } = fitting;
  const recordFormat = comment
    ? withoutComments(lines.recordFormat as LineFormat, comment)
    : lines.recordFormat;
  if (!wantsHeader && headerLines === 0) return { ...lines, recordFormat };
  const header = await findHeader(fitting, delimiter);
  const { headerText } = await readHeaderText(head, header, lines);
  return { ...lines, recordFormat, headerText, headerRecords: header.uncommented };
}

/** `lines` is the dialect in which the file would be read as plain lines. */
export async function fitDialect(
  lines: Dialect,
  settings: RecordSettings,
  file: FittedFile,
): Promise<Dialect> {
  const { headerLines, structure } = settings;
  const head = headOf(file, lines);
  const canSeek = file.canSeek && lines.isSplittable;
  const fitting = { head, headerLines, comment: structure.comment, name: file.name, canSeek };
  if (structure.kind === "lines")
    return fitLines(lines, fitting, settings.delimiter, file.wantsHeader === true);

  const { format, header, ...details } = await fitFormat(fitting, structure, file);
  return {
    ...lines,
    ...details,
    ...(await readHeaderText(head, header, lines)),
    recordFormat: { ...format, key: `${format.key} after ${header.length}` },
    headerRecords: 0,
    headerLength: header.length,
    mayEndInCharacter: structure.kind === "own",
  };
}
