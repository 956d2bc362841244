// The commands that parse records, and print each as a line of JSON or a row of CSV.
import { prepareRows, writeValues } from "@x/records/internal";
import { CSV_FLAGS, HEADER_FLAGS, JSON_FLAGS } from "../arguments/record-flags";
import { SKIP_FLAG, SPLIT_FLAG } from "../arguments/shared";
import { parseChoice, parseCount, UsageError } from "../arguments/values";
import type { Command } from "./command";
import { withInput } from "./input";

const PART_FLAGS = {
  limit: { short: "n", value: "N", help: "stop after N records" },
  ...SKIP_FLAG,
  ...SPLIT_FLAG,
};

/** Names with commas between them. One that holds a comma is quoted, as in CSV. */
const parseNames = (text: string): string[] =>
  [...text.matchAll(/(?:^|,)\s*(?:"((?:[^"]|"")*)"\s*(?=,|$)|([^,]*))/g)].map(
    ([, quoted, bare]) => quoted?.replaceAll('""', '"') ?? bare.trim(),
  );

export const rows: Command = {
  summary: "print each row of CSV as a line of JSON, or chosen columns as CSV",
  operands: "FILE...",
  recordFormat: "csv",
  flags: {
    columns: { value: "A,B", help: 'only these columns, by name; write one with a comma as "a, b"' },
    as: { value: "object|array|csv", help: "the form of a row (default: object, or array with --no-header)" },
    "with-header": { help: "with --as csv, print the names before the rows, in every split" },
    ragged: { help: "accept rows with more or fewer fields than the header" },
    records: { value: "csv", help: "what a record is: always a row" },
    ...CSV_FLAGS,
    ...HEADER_FLAGS,
    ...PART_FLAGS,
  },
  unused: ["delimiter"],
  examples: [
    "xio rows trips.csv.gz --columns id,fare --split 3/8",
    "xio rows trips.zip --columns id,fare --as csv --with-header",
    "xio rows --no-header --separator ';' export.txt",
  ],
  async prepare(flags, out) {
    const as = flags.get("as", (text) => parseChoice("--as", text, ["object", "array", "csv"] as const));
    const withHeader = flags.has("with-header");
    if (withHeader && as !== "csv") throw new UsageError("--with-header needs --as csv");
    if (withHeader && flags.has("no-header"))
      throw new UsageError("with --no-header there is no header to print");
    const options = {
      columns: flags.has("columns") ? flags.all("columns").flatMap(parseNames) : undefined,
      ragged: flags.has("ragged"),
      limit: flags.get("limit", (text) => parseCount("-n", text)),
    };
    const writer = await prepareRows(out, { as, withHeader });
    return {
      files: flags.operands,
      each: (target) => withInput(target, (input) => writer.write(input, { ...target.read, ...options })),
    };
  },
};

export const json: Command = {
  summary: "print each JSON value, or each element of one array, on one line",
  operands: "FILE...",
  recordFormat: "json",
  flags: {
    records: { value: "json", help: "what a record is: always a value" },
    ...JSON_FLAGS,
    ...HEADER_FLAGS,
    ...PART_FLAGS,
  },
  unused: ["delimiter"],
  examples: ["xio json --path '.Records[]' trail.json.gz", "xio json --split 3/8 dump.json.bz2 | jq .id"],
  prepare(flags, out) {
    const limit = flags.get("limit", (text) => parseCount("-n", text));
    return {
      files: flags.operands,
      each: (target) => withInput(target, (input) => writeValues(input, out, { ...target.read, limit })),
    };
  },
};
