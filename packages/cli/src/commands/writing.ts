// The commands that write a file.
import { indexFile, type PackOptions, packFile } from "@x/records";
import { RECORD_FLAGS } from "../arguments/record-flags";
import { parseCount, UsageError } from "../arguments/values";
import type { StandardOutput } from "../output/standard-output";
import { showError } from "../output/wording";
import type { Command } from "./command";

/** The path, or for `-` a sink that leaves standard output open. */
const outputAt = (path: string, out: StandardOutput): Parameters<typeof packFile>[1] =>
  path === "-" ? { write: (bytes) => out.write(bytes), close: async () => {} } : path;

export const index: Command = {
  summary: "write FILE.xioi, which makes ranges, tail, look and splits fast",
  operands: "FILE...",
  flags: {
    output: { short: "o", value: "PATH", help: "the file to write or replace, or - for standard output" },
    ...RECORD_FLAGS,
  },
  examples: ["xio index access.log.gz", "xio index https://example.org/dump.gz -o dump.xioi"],
  writes: true,
  prepare(flags, out) {
    const path = flags.get("output", String) ?? flags.get("index", String);
    if (path === "") throw new UsageError("-o needs a PATH");
    const output = path && outputAt(path, out);
    if (output !== undefined && flags.operands.length > 1)
      throw new UsageError("-o names the index of one FILE");
    return {
      files: flags.operands,
      each: ({ location, open, read }) =>
        indexFile(location, { ...open, ...read, output }).catch((error: NodeJS.ErrnoException) => {
          const isFolderShut =
            !path && /^(EACCES|EPERM|EROFS)$/.test(error.code ?? "") && error.path !== location;
          throw isFolderShut
            ? new Error(`${showError(error)}; write the index elsewhere with -o, and name it with --index`)
            : error;
        }),
    };
  },
};

export const pack: Command = {
  summary: "rewrite any input as BGZF, which gzip reads and xio can split and seek",
  operands: "FILE -o PATH",
  flags: {
    output: { short: "o", value: "PATH", help: "the file to write, or - for standard output" },
    force: { short: "f", help: "replace PATH if it exists" },
    level: { value: "N", help: "from 0, fastest, to 9, smallest (default: 6)" },
    to: { value: "FORMAT", help: "write gzip, snappy-hadoop or lz4-hadoop instead" },
  },
  examples: ["xio pack dump.zst -o dump.gz", "pg_dump shop | xio pack - -o shop.sql.gz"],
  writes: true,
  prepare(flags, out) {
    const path = flags.get("output", String);
    if (!path) throw new UsageError("pack needs -o PATH");
    if (flags.operands.length > 1) throw new UsageError("pack takes one FILE");
    const output = outputAt(path, out);
    const options = {
      to: flags.get("to", String) as PackOptions["to"],
      level: flags.get("level", (text) => parseCount("--level", text)),
      overwrite: flags.has("force"),
    };
    return {
      files: flags.operands,
      each: ({ location, open, read }) =>
        packFile(location, output, { ...open, ...read, ...options }).catch((error: NodeJS.ErrnoException) => {
          throw error.code === "EEXIST" ? new Error(`${path} exists; replace it with --force`) : error;
        }),
    };
  },
};
