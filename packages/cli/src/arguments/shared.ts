// The options that commands share, and the library options that they stand for.
import type { ReadOptions, SetOptions } from "@x/records";
import { cacheIn, FORMAT_NAMES } from "@x/records/internal";
import type { Flags, FlagTable } from "./flags";
import { readList } from "./lists";
import { SET_FLAGS } from "./operands";
import { recordOptions } from "./record-flags";
import { REMOTE_FLAGS, remoteOptions } from "./remote-flags";
import { parseChoice, parseCount, parseDelimiter, parseSize, parseSplit, UsageError } from "./values";

export const SPLIT_FLAG: FlagTable = {
  split: {
    value: "I/N|JSON",
    help: "read only part I of N, from 1, or a line of `xio splits`; @PATH reads that line",
  },
  "exact-splits": { help: "never guess where a split's first record is; give it to all splits or none" },
};

export const SKIP_FLAG: FlagTable = {
  skip: { value: "N", help: "start after N records; with --split, after N of that split's" },
  offset: { value: "N", help: "start at the record at this decoded offset" },
};

export const TEXT_FLAGS: FlagTable = {
  delimiter: { value: "TEXT", help: "the record end, with \\n \\r \\t \\0 \\xHH (default: LF, CRLF or CR)" },
  encoding: {
    value: "LABEL",
    help: "such as windows-1252 or utf-16le (default: UTF-8, or the byte-order mark)",
  },
  invalid: { value: "error|replace", help: "what invalid text gives (default: error)" },
  "max-record": { value: "SIZE", help: "the longest record held in memory (default: 256M)" },
};

export const READING_FLAGS: FlagTable = {
  jobs: { short: "j", value: "N", help: "threads that decode (default: all cores)" },
  format: { value: "NAME", help: "the input's format (default: by its first bytes)" },
  trailing: { value: "error|ignore", help: "what foreign bytes after the last stream give (default: error)" },
  index: { value: "PATH", help: "the index, a path or an address (default: FILE.xioi, if it is there)" },
  "no-index": { help: "use no index" },
  "no-progress": { help: "show no progress bar" },
};

export const SERVER_FLAGS: FlagTable = {
  ...REMOTE_FLAGS,
  "cache-dir": { value: "FOLDER", help: "keep what is fetched from servers in this folder" },
};

/** Every command accepts all of these, so that a script can give the same to each. */
export const SHARED_FLAGS: FlagTable = {
  ...SET_FLAGS,
  ...TEXT_FLAGS,
  ...READING_FLAGS,
  ...SERVER_FLAGS,
  help: { help: "show this help" },
};

export async function openOptions(flags: Flags): Promise<SetOptions> {
  if (flags.has("index") && flags.has("no-index"))
    throw new UsageError("give --index or --no-index, not both");
  return {
    threads: flags.get("jobs", (text) => parseCount("--jobs", text, 1)),
    format: flags.get("format", (text) => parseChoice("--format", text, FORMAT_NAMES)),
    trailing: flags.get("trailing", (text) => parseChoice("--trailing", text, ["error", "ignore"])),
    index: flags.has("no-index") ? false : flags.get("index", String),
    ...(await remoteOptions(flags)),
    cache: await flags.get("cache-dir", cacheIn),
    include: flags.has("include") ? flags.all("include") : undefined,
    exclude: flags.has("exclude") ? flags.all("exclude") : undefined,
  };
}

/** `recordFormat` is that of a command which reads only one. */
export async function readOptions(flags: Flags, recordFormat?: "csv" | "json"): Promise<ReadOptions> {
  return {
    // A split of a set names its files, and may be too long for a command line.
    split: await flags.get("split", async (text) =>
      parseSplit(text.startsWith("@") ? (await readList(text.slice(1), flags)).join("\n") : text),
    ),
    skip: flags.get("skip", (text) => parseCount("--skip", text)),
    exactSplits: flags.has("exact-splits") || undefined,
    offset: flags.get("offset", (text) => parseCount("--offset", text)),
    ...recordOptions(flags, recordFormat),
    delimiter: flags.get("delimiter", parseDelimiter),
    encoding: flags.get("encoding", String),
    invalid: flags.get("invalid", (text) => parseChoice("--invalid", text, ["error", "replace"])),
    maxRecordBytes: flags.get("max-record", (text) => parseSize("--max-record", text)),
  };
}
