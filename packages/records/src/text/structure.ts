// The options that make a record something other than a line, checked before a file is read.
import { errorWithRemedy, option, remedy } from "@x/channel/internal";
import { encodeUtf8 } from "@x/text/internal";
import type { RecordOptions } from "../options";
import type { CsvSettings } from "../record-formats/csv/layout";
import type { RecordFormat } from "../record-formats/record-format";

export const RECORD_FORMAT_NAMES = ["lines", "csv", "json", "fastq"] as const;

export type Structure = { readonly comment: Uint8Array | undefined } & (
  | { readonly kind: "lines" }
  | { readonly kind: "fastq" }
  | { readonly kind: "csv"; readonly csv: CsvSettings }
  | { readonly kind: "json"; readonly path: string | undefined }
  | { readonly kind: "record-start"; readonly pattern: string | RegExp }
  | { readonly kind: "own"; readonly format: RecordFormat }
);

const LONGEST_COMMENT = 1024;

function byteOf(name: string, text: string): number {
  const code = typeof text === "string" && text.length === 1 ? text.charCodeAt(0) : 0;
  if (code > 0 && code < 0x80 && text !== "\n" && text !== "\r") return code;
  throw new RangeError(
    `the ${name} must be one ASCII character other than a line end, not ${JSON.stringify(text)}`,
  );
}

function csvSettings(options: RecordOptions, comment: Uint8Array | undefined): CsvSettings {
  const { header = true, emptyRows = "drop" } = options;
  if (
    typeof header !== "boolean" &&
    !(Array.isArray(header) && header.every((name) => typeof name === "string"))
  )
    throw new TypeError("header must be true, false, or an array of names");
  if (emptyRows !== "drop" && emptyRows !== "keep")
    throw new RangeError(`emptyRows must be "drop" or "keep", not "${emptyRows}"`);
  const separator = options.separator === undefined ? undefined : byteOf("separator", options.separator);
  const quote = options.quote === "" ? undefined : byteOf("quote", options.quote ?? '"');
  const given = options.escape ? byteOf("escape", options.escape) : undefined;
  const escapeByte = given === quote ? undefined : given;
  const marks = [quote, escapeByte].filter((byte) => byte !== undefined);
  if (marks.some((byte) => byte === separator || byte === 0x20 || comment?.includes(byte)))
    throw new RangeError(
      "the quote and the escape must not be a space, the separator, or part of the comment",
    );
  return {
    separator,
    quote,
    escape: escapeByte,
    isQuoteStated: options.quote !== undefined,
    hasNames: header === true,
    width: typeof header === "boolean" ? undefined : header.length,
    keepsEmptyRows: emptyRows === "keep",
  };
}

function commentOf({ comment }: RecordOptions): Uint8Array | undefined {
  if (comment === undefined) return undefined;
  const bytes = typeof comment === "string" && !/[\r\n]/.test(comment) ? encodeUtf8(comment) : undefined;
  if (bytes && bytes.length > 0 && bytes.length <= LONGEST_COMMENT) return bytes;
  throw new RangeError(`a comment must start with 1 to ${LONGEST_COMMENT} bytes of text, without a line end`);
}

const clash = (first: string, second: string): TypeError =>
  errorWithRemedy(
    TypeError,
    "two options say what a record is",
    remedy`give ${option(first)} or ${option(second)}, not both`,
  );

export function checkStructure(options: RecordOptions): Structure {
  const { recordFormat = "lines", recordStart, delimiter } = options;
  const comment = commentOf(options);
  if (recordStart !== undefined) {
    if (recordFormat !== "lines") throw clash("recordStart", "recordFormat");
    if (delimiter !== undefined) throw clash("recordStart", "delimiter");
    return { kind: "record-start", pattern: recordStart, comment };
  }
  if (recordFormat === "lines") return { kind: "lines", comment };
  if (delimiter !== undefined) {
    if (recordFormat !== "csv") throw clash("delimiter", "recordFormat");
    const advice = remedy`name what stands between fields with ${option("separator")}`;
    throw errorWithRemedy(
      TypeError,
      "a delimiter ends records, and the rows of CSV end at line ends",
      advice,
    );
  }
  if (recordFormat === "csv") return { kind: "csv", csv: csvSettings(options, comment), comment };
  if (recordFormat === "json") return { kind: "json", path: options.path, comment };
  if (recordFormat === "fastq") return { kind: "fastq", comment };
  if (typeof recordFormat?.scanner === "function") return { kind: "own", format: recordFormat, comment };
  throw new RangeError(
    `recordFormat must be a RecordFormat or one of ${RECORD_FORMAT_NAMES.join(", ")}, not "${recordFormat}"`,
  );
}

/** Whether records are just the lines, so that nothing need be fitted to the file. */
export const isPlain = ({ kind, comment }: Structure): boolean => kind === "lines" && !comment;

/** Whether only ASCII bytes decide where its records end. */
export const looksOnlyAtAscii = ({ kind, comment }: Structure): boolean =>
  kind !== "own" && kind !== "record-start" && !comment?.some((byte) => byte >= 0x80);
