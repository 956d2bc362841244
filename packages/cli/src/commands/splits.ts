import { parseCount, parseSize, UsageError } from "../arguments/values";
import type { Command } from "./command";
import { withInput } from "./input";

export const splits: Command = {
  summary: "print one JSON split a line, each for --split",
  operands: "FILE...",
  flags: {
    count: { short: "n", value: "N", help: "this many splits" },
    size: { value: "SIZE", help: "splits of this many stored bytes (default: 64M)" },
  },
  unused: ["delimiter", "encoding", "invalid", "max-record", "jobs", "index", "no-index", "no-progress"],
  examples: ["xio splits -n 8 dump.bz2 | parallel xio count --split {} dump.bz2"],
  prepare(flags, out) {
    if (flags.has("count") && flags.has("size")) throw new UsageError("give -n or --size, not both");
    const count = flags.get("count", (text) => parseCount("-n", text, 1));
    const plan = count
      ? { count }
      : { size: flags.get("size", (text) => parseSize("--size", text)) ?? 64 * 2 ** 20 };
    return {
      files: flags.operands,
      async each(target) {
        for (const split of await withInput<object[]>(target, (input) => input.splits(plan)))
          await out.print(JSON.stringify(split));
      },
    };
  },
};
