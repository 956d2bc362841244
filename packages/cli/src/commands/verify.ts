import { verifyOpened } from "@x/records/internal";
import { oneLine, showBytes } from "../output/wording";
import type { Command } from "./command";
import { forEachFile, withInput } from "./input";

const CHECKSUMS = {
  all: "every checksum is right",
  some: "the checksums are right, but part of the data has none",
  none: "it has no checksums, so damage could go unseen",
};

export const verify: Command = {
  summary: "decode each file and check every checksum",
  operands: "FILE...",
  flags: {},
  unused: ["delimiter", "encoding", "invalid", "max-record"],
  examples: ["xio verify backups/*.bz2"],
  prepare: (flags, out) => ({
    files: flags.operands,
    each: (target) =>
      withInput(
        target,
        (input) =>
          forEachFile(input, target, async (file, read, name) => {
            const { format, decodedSize, checksums, warnings } = await verifyOpened(file, read);
            const facts = `${format}, ${showBytes(decodedSize)} decoded, ${CHECKSUMS[checksums]}`;
            if (warnings.length > 0) throw new Error(`${warnings.join("; ")} (${facts})`);
            await out.print(`${oneLine(name)}: ok, ${facts}`);
          }),
        { tarAsFile: true },
      ),
  }),
};
