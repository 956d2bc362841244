import { RECORD_FLAGS } from "../arguments/record-flags";
import { SKIP_FLAG, SPLIT_FLAG } from "../arguments/shared";
import { oneLine } from "../output/wording";
import type { Command } from "./command";
import { forEachFile, withInput } from "./input";

export const count: Command = {
  summary: "print the number of records",
  operands: "FILE...",
  flags: {
    each: { help: "print a line for each file of a set, and the total" },
    ...RECORD_FLAGS,
    ...SPLIT_FLAG,
    offset: SKIP_FLAG.offset,
  },
  unused: ["invalid", "max-record"],
  examples: [
    "xio count dump.bz2",
    "xio count --each s3://logs/2024/",
    "find . -print0 | xio count --delimiter '\\0' -",
  ],
  prepare(flags, out) {
    let total = 0;
    let hasTotal = flags.operands.length > 1 && !flags.has("together") && !flags.has("files-from");
    async function print(records: number, name?: string): Promise<void> {
      total += records;
      await out.print(name === undefined ? `${records}` : `${records} ${oneLine(name)}`);
    }
    return {
      files: flags.operands,
      each: (target) =>
        withInput(target, async (input) => {
          if (flags.has("each")) {
            await forEachFile(input, target, async (file, read, name) => print(await file.count(read), name));
            hasTotal ||= total > 0 || !target.hasFailed();
            return;
          }
          const records = await input.count(target.read);
          if (records > 0 || !target.hasFailed())
            await print(records, target.isOneOfSeveral ? target.name : undefined);
        }),
      end: async () => void (hasTotal && (await out.print(`${total} total`))),
    };
  },
};
