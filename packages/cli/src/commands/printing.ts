// The commands that print a file or a part of it.
import { asFileSplit, isSet, isSetSplit, tailsWithHeaders } from "@x/records/internal";
import type { Flags, FlagTable } from "../arguments/flags";
import { RECORD_FLAGS, WITH_HEADER_FLAG } from "../arguments/record-flags";
import { SKIP_FLAG, SPLIT_FLAG } from "../arguments/shared";
import { parseCount, parseRange, UsageError } from "../arguments/values";
import type { StandardOutput } from "../output/standard-output";
import type { Command, Work } from "./command";
import { withInput, withRecords } from "./input";

const LINES_FLAG: FlagTable = { lines: { short: "n", value: "N", help: "how many records (default: 10)" } };

/** `cat` leaves nothing out, but what a record is decides where a split's bytes start and end. */
const { "header-lines": _, ...CUTTING_FLAGS } = RECORD_FLAGS;

/** `-5` first means `-n 5`, as it does for head and tail. */
const numberAsLines = (words: string[]): string[] =>
  /^-\d+$/.test(words[0]) ? ["-n", words[0].slice(1), ...words.slice(1)] : words;

const linesWanted = (flags: Flags): number => flags.get("lines", (text) => parseCount("-n", text)) ?? 10;

export const cat: Command = {
  summary: "print the decoded bytes, exactly",
  operands: "FILE...",
  flags: {
    range: { value: "START-END", help: "only these decoded bytes, END not included; END may be left out" },
    ...CUTTING_FLAGS,
    ...SPLIT_FLAG,
  },
  unused: ["invalid", "max-record"],
  examples: ["xio cat dump.bz2 > dump", "xio cat --range 5G-6G genome.fa.gz"],
  prepare(flags, out) {
    const range = flags.get("range", parseRange);
    const cutting = flags.last(...Object.keys(CUTTING_FLAGS));
    if (cutting && !flags.has("split"))
      throw new UsageError(
        `cat prints every byte, so --${cutting} is of use only with --split; use xio lines`,
      );
    if (range && flags.has("split")) throw new UsageError("give --range or --split, not both");
    return {
      files: flags.operands,
      each: (target) =>
        withInput(
          target,
          async (input) => {
            // `xio splits` takes a tar for a set, and `cat` for one file.
            const { split } = target.read;
            const own = isSetSplit(split) && !isSet(input) ? await asFileSplit(input, split) : split;
            await input.writeBytes(out, { ...target.read, range, split: own });
          },
          {
            tarAsFile: true,
            seeks: range !== undefined,
          },
        ),
    };
  },
};

export const lines: Command = {
  summary: "print each record as UTF-8 and LF",
  operands: "FILE...",
  flags: { ...RECORD_FLAGS, ...WITH_HEADER_FLAG, ...SKIP_FLAG, ...SPLIT_FLAG },
  examples: ["xio lines --split 3/8 dump.json.bz2 | jq .id", "xio lines --encoding windows-1252 export.csv"],
  prepare: (flags, out) => ({
    files: flags.operands,
    each: (target) => withRecords(target, { flags, out }, (input, read) => input.writeLines(out, read)),
  }),
};

export const head: Command = {
  summary: "print the first records",
  operands: "FILE...",
  flags: { ...LINES_FLAG, ...RECORD_FLAGS, ...WITH_HEADER_FLAG, ...SKIP_FLAG, ...SPLIT_FLAG },
  rewrite: numberAsLines,
  examples: ["xio head -n 3 dump.bz2", "xio head --split 50/100 dump.bz2"],
  prepare(flags, out) {
    const limit = linesWanted(flags);
    return {
      files: flags.operands,
      each: (target) =>
        withRecords(target, { flags, out }, (input, read) => input.writeLines(out, { ...read, limit })),
    };
  },
};

/** `tail -n +N`. */
function fromNumber(first: number, flags: Flags, out: StandardOutput): Work {
  if (first > 1 && flags.has("split"))
    throw new UsageError(
      "-n +N would leave out records of every split; to leave out a header once, use xio lines --header-lines",
    );
  const skip = Math.max(0, first - 1);
  return {
    files: flags.operands,
    each: (target) =>
      withRecords(target, { flags, out }, (input, read) => input.writeLines(out, { ...read, skip })),
  };
}

export const tail: Command = {
  summary: "print the last records; with -n +N, all from number N on",
  operands: "FILE...",
  flags: { ...LINES_FLAG, ...RECORD_FLAGS, ...WITH_HEADER_FLAG, ...SPLIT_FLAG },
  rewrite: numberAsLines,
  examples: ["xio tail -n 100 s3://logs/2026-12-20.log.bz2"],
  prepare(flags, out) {
    const first = /^\+(\d+)$/.exec(flags.all("lines").at(-1) ?? "")?.[1];
    if (first !== undefined) return fromNumber(parseCount("-n", first), flags, out);
    const count = linesWanted(flags);
    return {
      files: flags.operands,
      each: (target) =>
        withRecords(target, { flags, out }, async (input, read) => {
          const tails =
            isSet(input) && read.onHeader
              ? await tailsWithHeaders(input, count, read)
              : [{ header: [], lines: await input.tail(count, read) }];
          for (const { header, lines } of tails) {
            await read.onHeader?.(header);
            for (const line of lines) await out.print(line);
          }
        }),
    };
  },
};
