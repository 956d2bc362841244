import { openAll } from "@x/records";
import { SPLIT_FLAG } from "../arguments/shared";
import { oneLine } from "../output/wording";
import type { Command } from "./command";
import { using } from "./input";

export const list: Command = {
  summary: "print the names of the files in a folder, glob, prefix or archive",
  operands: "FILE...",
  flags: { json: { help: "print one JSON object a file, with its size" }, split: SPLIT_FLAG.split },
  unused: ["delimiter", "encoding", "invalid", "max-record", "index", "no-index", "no-progress"],
  examples: ["xio list s3://logs/2024/", "xio list --json --include '*.csv' export.zip"],
  prepare: (flags, out) => ({
    files: flags.operands,
    each: async ({ location, open, read }) =>
      using(await openAll(location, open), async (set) => {
        for await (const entry of set.list(read))
          await out.print(flags.has("json") ? JSON.stringify(entry) : oneLine(entry.name));
      }),
  }),
};
