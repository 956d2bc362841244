import type { FileInfo } from "@x/records";
import { OPERATIONS } from "@x/records/internal";
import { spellForCommand } from "../output/spelling";
import { showBytes } from "../output/wording";
import { type Command, withFile } from "./command";

function describe(name: string, info: FileInfo): string {
  const bytes = (count?: number): string | undefined =>
    count === undefined ? undefined : `${count} bytes${count < 1000 ? "" : ` (${showBytes(count)})`}`;
  const abilities = (isFast: boolean): string | undefined =>
    Object.entries(OPERATIONS)
      .filter(
        ([key]) =>
          info.fast[key as keyof FileInfo["fast"]] === isFast &&
          (key !== "threads" || info.format !== "plain"),
      )
      .map(([, name]) => (typeof name === "string" ? name : spellForCommand(name)))
      .join(", ") || undefined;
  const rows: [string, string | number | undefined][] = [
    ["format", info.format],
    ["encoding", info.encoding === "utf-8" ? "utf-8 (not checked)" : info.encoding],
    ["stored", bytes(info.size) ?? "unknown"],
    ["decoded", bytes(info.decodedSize) ?? "unknown; --scan finds it"],
    [
      "blocks",
      info.format === "plain" ? undefined : `${info.blocks ?? "unknown"} (each one ${info.blockKind})`,
    ],
    ["records", info.index?.records],
    ["index", info.index ? `${info.index.name} (${info.index.checkpoints} checkpoints)` : "none"],
    ["fast", abilities(true)],
    ["slow", abilities(false)],
    ...info.advice.map((advice): [string, string] => ["advice", advice]),
  ];
  return [
    name,
    ...rows.flatMap(([label, value]) => (value === undefined ? [] : `  ${label.padEnd(9)} ${value}`)),
  ].join("\n");
}

export const info: Command = {
  summary: "print the format, sizes and blocks, and how the file can be split and sought",
  operands: "FILE...",
  flags: {
    json: { help: "print one JSON object a file" },
    scan: { help: "decode even a large file, for its decoded size and blocks" },
  },
  examples: ["xio info dump.gz", "xio info --json --scan dump.zst"],
  prepare: (flags, out) => ({
    files: flags.operands,
    async each(target) {
      const found = await withFile(target, (file) =>
        file.info({ ...target.read, scan: flags.has("scan") || undefined }),
      );
      await out.print(
        flags.has("json") ? JSON.stringify({ name: target.name, ...found }) : describe(target.name, found),
      );
    },
  }),
};
