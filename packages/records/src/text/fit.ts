// Fits the record format that the options name to one file, by its head. Only a read that needs it loads this.
import { type Remedy, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { type Fitted, type Fitting, findHeader, type Head, type Window } from "../record-formats/head";
import { withoutComments } from "../record-formats/lines/comments";
import type { LineFormat } from "../record-formats/lines/line-format";
import { startsWith } from "../record-formats/lines/line-walker";
import { ownFormat } from "../record-formats/own-format";
import type { Dialect } from "./dialect";
import type { RecordSettings } from "./settings";
import { toUtf8 } from "./transcode";

/** However small `maxRecordBytes` is, a head may be this long. */
const LEAST_HEAD_LIMIT = 16 * 2 ** 20;

/** What fitting needs of a file. */
export interface FittedFile extends Pick<Fitting, "name" | "canSeek"> {
  /** Its first decoded bytes. */
  first(length: number): Promise<Window>;
  warn(problem: string, advice: Remedy): void;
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
  { structure, delimiter }: RecordSettings,
  { recordFormat }: Dialect,
  file: FittedFile,
): Promise<Fitted & Pick<Dialect, "table" | "path">> {
  switch (structure.kind) {
    case "lines": {
      const format = fitting.comment
        ? withoutComments(recordFormat as LineFormat, fitting.comment)
        : recordFormat;
      return { format, header: await findHeader(fitting, delimiter) };
    }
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

/** `lines` is the dialect in which the file would be read as plain lines. */
export async function fitDialect(
  lines: Dialect,
  settings: RecordSettings,
  file: FittedFile,
): Promise<Dialect> {
  const { headerLines, structure } = settings;
  const { comment } = structure;
  const head = headOf(file, lines);
  const fitting = {
    head,
    headerLines,
    comment,
    name: file.name,
    canSeek: file.canSeek && lines.isSplittable,
  };
  const { format, header, table, path } = await fitFormat(fitting, settings, lines, file);

  const { bytes } = await head.until(header.length || 1, (window) =>
    window.isLast || window.bytes.length >= header.length ? window : undefined,
  );
  const kept = new Uint8Array(bytes.subarray(0, header.length));
  const converts = lines.isSplittable && lines.encoding !== "utf-8";
  const headerText: Uint8Array[] = header.lines.map(({ start, end }) => kept.subarray(start, end));
  if (converts) for (const [i, line] of headerText.entries()) headerText[i] = await toUtf8(line, lines, true);

  if (structure.kind === "lines") {
    const stated = header.lines.slice(0, headerLines);
    const comments = stated.filter(({ start, end }) => startsWith(bytes, start, end, comment));
    return { ...lines, recordFormat: format, headerText, headerRecords: stated.length - comments.length };
  }
  return {
    ...lines,
    recordFormat: { ...format, key: `${format.key} after ${header.length}` },
    headerText,
    headerRecords: 0,
    headerLength: header.length,
    headerUtf8Length: (converts ? await toUtf8(kept, lines, true) : kept).length,
    mayEndInCharacter: structure.kind === "own",
    table,
    path,
  };
}
