import type { FileInfo, SetInfo } from "@x/records";
import { isSet, OPERATIONS } from "@x/records/internal";
import { RECORD_FLAGS } from "../arguments/record-flags";
import { spellForCommand } from "../output/spelling";
import { oneLine, showBytes } from "../output/wording";
import type { Command } from "./command";
import { withInput } from "./input";

const MOST_COLUMNS = 20;
const MOST_KINDS = 8;
const DOCUMENT_EXTENSIONS = [".txt", ".md", ".pdf", ".html"];

/** One word for a shell, whatever the text holds. */
const shellWord = (text: string): string =>
  /^[\w./:@%+=,-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** `choice` holds the flags that pick such files out of a set. */
function likenessRows(name: string, { looksLike }: FileInfo, choice = ""): [string, string][] {
  if (!looksLike) return [];
  const { recordFormat, separator, columns = [], path } = looksLike;
  const file = choice + shellWord(name === "standard input" ? "-" : name);
  if (recordFormat === "fastq") {
    return [
      ["content", "looks like FASTQ"],
      ["read with", `xio lines --records fastq ${file}`],
    ];
  }
  if (recordFormat === "json") {
    const hasKeys = path !== undefined && !/^\.(\[\])?$/.test(path);
    return [
      ["content", `looks like JSON${path === "." ? " values" : `, with an array at ${oneLine(path ?? "")}`}`],
      ["read with", oneLine(`xio json ${hasKeys ? `--path ${shellWord(path)} ` : ""}${file}`)],
    ];
  }
  const shown = columns.slice(0, MOST_COLUMNS).map((column) => JSON.stringify(column));
  if (columns.length > MOST_COLUMNS) shown.push(`and ${columns.length - MOST_COLUMNS} more`);
  return [
    ["content", `looks like CSV, separated by ${JSON.stringify(separator)}`],
    ["columns", shown.join(", ")],
    ["read with", `xio rows ${file}`],
  ];
}

type Row = [label: string, value: string | number | undefined];

const bytes = (count?: number): string | undefined =>
  count === undefined ? undefined : `${count} bytes${count < 1000 ? "" : ` (${showBytes(count)})`}`;

const table = (name: string, rows: Row[]): string =>
  [name, ...rows.flatMap(([label, value]) => (value === undefined ? [] : `  ${label.padEnd(9)} ${value}`))]
    .map(oneLine)
    .join("\n");

/** Flags that leave out the documents that come with a set's data, such as a README beside a table. */
function withoutDocuments(first: string, extensions: SetInfo["extensions"]): string {
  return DOCUMENT_EXTENSIONS.filter((extension) => extension in extensions && !first.includes(extension))
    .map((extension) => `--exclude '*${extension}' `)
    .join("");
}

function setRows(name: string, { files, size, extensions, largest, leftOut, first, tar }: SetInfo): Row[] {
  const kinds = Object.entries(extensions).map(
    ([extension, count]) => `${count} ${extension || "without extension"}`,
  );
  if (kinds.length > MOST_KINDS) kinds.splice(MOST_KINDS, kinds.length, "and others");
  const more = leftOut.count - leftOut.names.length;
  return [
    ["files", files === undefined ? "unknown; --scan finds them" : `${files} (${kinds.join(", ")})`],
    ...(tar
      ? fileRows(name, { ...tar, looksLike: undefined })
      : [["stored", bytes(size) ?? "unknown"] as Row]),
    ["largest", largest && `${largest.name}, ${bytes(largest.size)}`],
    [
      "left out",
      leftOut.count > 0
        ? `${leftOut.count} hidden: ${leftOut.names.join(", ")}${more > 0 ? `, and ${more} more` : ""}`
        : undefined,
    ],
    ["first", first && `${first.name}, ${first.format}, ${first.encoding}`],
    ...(first ? likenessRows(name, first, withoutDocuments(first.name, extensions)) : []),
  ];
}

function fileRows(name: string, info: FileInfo): Row[] {
  const abilities = (isFast: boolean): string | undefined =>
    Object.entries(OPERATIONS)
      .filter(
        ([key]) =>
          info.fast[key as keyof FileInfo["fast"]] === isFast &&
          (key !== "threads" || info.format !== "plain"),
      )
      .map(([, name]) => (typeof name === "string" ? name : spellForCommand(name)))
      .join(", ") || undefined;
  return [
    ["format", info.format],
    ["encoding", info.encoding === "utf-8" ? "utf-8 (not checked)" : info.encoding],
    ...likenessRows(name, info),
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
}

export const info: Command = {
  summary: "print the format, sizes and blocks, and how the file can be split and sought; or sum up a set",
  operands: "FILE...",
  flags: {
    json: { help: "print one JSON object a file or set" },
    scan: { help: "decode even a large file, for its decoded size and blocks" },
    ...RECORD_FLAGS,
  },
  unused: ["invalid", "max-record"],
  examples: ["xio info dump.gz", "xio info --json --scan dump.zst"],
  prepare: (flags, out) => ({
    files: flags.operands,
    each: (target) =>
      withInput(
        target,
        async (input) => {
          const { name } = target;
          const options = { ...target.read, scan: flags.has("scan") || undefined };
          if (!isSet(input)) {
            const found = await input.info(options);
            return out.print(
              flags.has("json") ? JSON.stringify({ name, ...found }) : table(name, fileRows(name, found)),
            );
          }
          const { tar, ...found } = await input.info(options);
          if (found.files === 0 && target.hasFailed()) return;
          await out.print(
            flags.has("json")
              ? JSON.stringify({ name, ...tar, ...found })
              : table(name, setRows(name, { ...found, tar })),
          );
        },
        { tarAsFile: "stream" },
      ),
  }),
};
