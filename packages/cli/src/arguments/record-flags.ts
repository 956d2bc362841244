// The options that say what a record is.
import type { FramingOptions } from "@x/records";
import { RECORD_FORMAT_NAMES } from "@x/records/internal";
import type { Flags, FlagTable } from "./flags";
import { parseChoice, parseCount, UsageError } from "./values";

export const HEADER_FLAGS: FlagTable = {
  "header-lines": { value: "N", help: "leave out the file's first N lines, in whichever split they lie" },
  comment: { value: "PREFIX", help: "leave out the lines between records that start with PREFIX" },
};

export const CSV_FLAGS: FlagTable = {
  separator: { value: "CHAR", help: "CSV: between fields, with \\t for a tab (default: by the first rows)" },
  quote: { value: "CHAR", help: "CSV: around fields, or '' for none (default: \")" },
  escape: { value: "CHAR", help: "CSV: before a quote that is text (default: another quote)" },
  "no-header": { help: "CSV: the first row is data, not names" },
  "empty-rows": { value: "drop|keep", help: "CSV: what becomes of rows of empty fields (default: drop)" },
};

export const JSON_FLAGS: FlagTable = {
  path: { value: "PATH", help: "JSON: where the records are, as in jq: . or .[] or .a.b[]" },
};

/** For the commands that read any record format. */
export const RECORD_FLAGS: FlagTable = {
  records: { value: RECORD_FORMAT_NAMES.join("|"), help: "what a record is (default: lines)" },
  "record-start": { value: "PATTERN", help: "a record starts at each line that matches, as in grep -E" },
  ...HEADER_FLAGS,
  ...CSV_FLAGS,
  ...JSON_FLAGS,
};

export const WITH_HEADER_FLAG: FlagTable = {
  "with-header": { help: "print the header before the records, in every split" },
};

const parseCharacter = (text: string): string => (/^(\\t|tab)$/.test(text) ? "\t" : text);

function refuseUnless(isRead: boolean, table: FlagTable, flags: Flags, name: string): void {
  const given = flags.last(...Object.keys(table));
  if (given && !isRead) throw new UsageError(`--${given} needs --records ${name}`);
}

export function recordOptions(flags: Flags, only?: "csv" | "json"): FramingOptions {
  const recordFormat =
    only ?? flags.get("records", (text) => parseChoice("--records", text, RECORD_FORMAT_NAMES));
  if (flags.has("records") && flags.all("records").at(-1) !== recordFormat)
    throw new UsageError(`this command reads only --records ${only}`);
  refuseUnless(recordFormat === "csv", CSV_FLAGS, flags, "csv");
  refuseUnless(recordFormat === "json", JSON_FLAGS, flags, "json");
  const headerLines = flags.get("header-lines", (text) => parseCount("--header-lines", text));
  if (headerLines === 0 && recordFormat === "csv" && !flags.has("no-header"))
    throw new UsageError(
      "--header-lines 0 leaves no line for the names; if the table has none, give --no-header",
    );
  return {
    recordFormat,
    recordStart: flags.get("record-start", String),
    headerLines,
    comment: flags.get("comment", String),
    separator: flags.get("separator", parseCharacter),
    quote: flags.get("quote", parseCharacter),
    escape: flags.get("escape", parseCharacter),
    header: flags.has("no-header") ? false : undefined,
    emptyRows: flags.get("empty-rows", (text) => parseChoice("--empty-rows", text, ["drop", "keep"])),
    path: flags.get("path", String),
  };
}
