import type { GrepOptions } from "@x/records";
import { checkPattern } from "@x/records/internal";
import type { Flags } from "../arguments/flags";
import { RECORD_FLAGS, WITH_HEADER_FLAG } from "../arguments/record-flags";
import { SKIP_FLAG, SPLIT_FLAG } from "../arguments/shared";
import { parseCount, UsageError } from "../arguments/values";
import { type Command, withRecords } from "./command";

function grepOptions(flags: Flags): GrepOptions {
  if (flags.has("fixed-strings") && flags.has("extended-regexp"))
    throw new UsageError("give -E or -F, not both");
  return {
    syntax: flags.has("fixed-strings") ? "literal" : "extended",
    ignoreCase: flags.has("ignore-case"),
    invert: flags.has("invert-match"),
    whole: flags.has("line-regexp") ? "record" : flags.has("word-regexp") ? "word" : undefined,
    limit: flags.get("max-count", (text) => parseCount("-m", text)),
  };
}

export const grep: Command = {
  summary: "print the records that match PATTERN, which is read as by grep -E",
  operands: "PATTERN FILE...",
  flags: {
    "fixed-strings": { short: "F", help: "PATTERN is plain text" },
    "extended-regexp": { short: "E", help: "PATTERN is an extended regular expression (the default)" },
    regexp: { short: "e", value: "PATTERN", help: "a pattern, even one that starts with -; may be repeated" },
    "ignore-case": { short: "i", help: "capitals and small letters are the same" },
    "word-regexp": { short: "w", help: "match only whole words" },
    "line-regexp": { short: "x", help: "match only whole records" },
    "invert-match": { short: "v", help: "select the records that don't match" },
    count: { short: "c", help: "print only how many records are selected" },
    "max-count": { short: "m", value: "N", help: "stop reading a file after N selected records" },
    "line-number": { short: "n", help: "lead with the record's number in the file, or in the split" },
    "with-filename": { short: "H", help: "lead with the file's name (the default for several files)" },
    "no-filename": { short: "h", help: "never lead with the file's name" },
    ...RECORD_FLAGS,
    ...WITH_HEADER_FLAG,
    ...SPLIT_FLAG,
    offset: SKIP_FLAG.offset,
  },
  examples: ["xio grep -F 'user=4711' logs/*.gz", "xio grep -n -m 5 '\\<(error|fatal)\\>' dump.bz2"],
  async prepare(flags, out) {
    const files = [...flags.operands];
    const given = flags.has("regexp") ? flags.all("regexp") : files.splice(0, 1);
    if (given.length === 0) throw new UsageError("grep needs a PATTERN");
    if (flags.has("count") && flags.has("with-header"))
      throw new UsageError("give -c or --with-header, not both");
    const patterns = given.flatMap((text) => text.split("\n"));
    const options = grepOptions(flags);
    await checkPattern(patterns, options).catch((error) => {
      throw error instanceof SyntaxError ? new UsageError(error.message) : error;
    });
    const naming = flags.last("with-filename", "no-filename");
    const isNamed = naming ? naming === "with-filename" : files.length > 1;
    const isNumbered = flags.has("line-number");
    let matched = false;
    return {
      files,
      each: (target) =>
        withRecords(target, { flags, out }, async (file) => {
          const lead = isNamed ? `${target.location === "-" ? "(standard input)" : target.name}:` : "";
          const search = { ...target.read, ...options };
          if (flags.has("count")) {
            const count = await file.countMatches(patterns, search);
            matched ||= count > 0;
            return out.print(`${lead}${count}`);
          }
          for await (const batch of file.matches(patterns, search)) {
            matched = true;
            const lines = batch.map(({ line, number }) =>
              isNumbered ? `${lead}${number}:${line}` : lead + line,
            );
            await out.print(lines.join("\n"));
          }
        }),
      end: () => matched,
    };
  },
};
