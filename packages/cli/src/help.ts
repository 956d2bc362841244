import { FORMAT_NAMES } from "@x/records/internal";
import type { FlagTable } from "./arguments/flags";
import { SET_FLAGS } from "./arguments/operands";
import { RECORD_FLAGS } from "./arguments/record-flags";
import { READING_FLAGS, SERVER_FLAGS, SHARED_FLAGS, SPLIT_FLAG, TEXT_FLAGS } from "./arguments/shared";
import type { Command } from "./commands/command";
import { COMMANDS } from "./commands/table";

/** The headings of a command's help that follow its own options. */
const GROUPS: Readonly<Record<string, FlagTable>> = {
  Records: { ...RECORD_FLAGS, ...TEXT_FLAGS },
  Sets: SET_FLAGS,
  Reading: READING_FLAGS,
  "Servers and S3": SERVER_FLAGS,
};

const COMMON_FLAGS: FlagTable = {
  split: SPLIT_FLAG.split,
  records: RECORD_FLAGS.records,
  include: SET_FLAGS.include,
  jobs: READING_FLAGS.jobs,
  version: { short: "V", help: "show the version" },
};

function flagLines(table: FlagTable): string {
  return Object.entries(table)
    .map(
      ([name, { short, value, help }]) =>
        `  ${`${short ? `-${short}, ` : ""}--${name} ${value ?? ""}`.padEnd(26)} ${help}`,
    )
    .join("\n");
}

export function generalHelp(): string {
  const commands = Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(8)} ${summary}`);
  return `Usage: xio COMMAND [OPTIONS] FILE...

Reads records and byte ranges from any part of huge data, each record exactly once.
FILE is a path, - for standard input, or an http(s):// or s3:// address.
A folder, a glob, an s3:// prefix, a zip or a tar is a set, whose files are read as one input.
Formats: ${FORMAT_NAMES.join(", ")}.

Commands:
${commands.join("\n")}

Common options (xio COMMAND --help lists all of that command's):
${flagLines(COMMON_FLAGS)}

Examples:
  xio count dump.json.bz2
  xio lines --split 3/8 dump.json.bz2 | jq .id
  xio tail -n 20 https://example.org/access.log.bz2
  xio grep -F 10.0.0.7 's3://logs/2024/*/*.gz'
  xio view trips.csv.gz

Exit status: 0 done, 1 nothing matched, 2 error.`;
}

/** The options that are of use with a command, under their headings. */
function optionSections({ flags, unused = [] }: Command): string[] {
  const sections = new Map(["Options", ...Object.keys(GROUPS)].map((heading) => [heading, {}]));
  for (const [name, flag] of Object.entries({ ...flags, ...SHARED_FLAGS })) {
    const heading = Object.keys(GROUPS).find((group) => name in GROUPS[group]) ?? "Options";
    if (!unused.includes(name)) sections.set(heading, { ...sections.get(heading), [name]: flag });
  }
  return [...sections]
    .filter(([, table]) => Object.keys(table).length > 0)
    .map(([heading, table]) => `${heading}:\n${flagLines(table)}`);
}

export function commandHelp(name: string, command: Command): string {
  const { summary, operands, examples } = command;
  return `Usage: xio ${name} [OPTIONS] ${operands}

${summary[0].toUpperCase()}${summary.slice(1)}.

${optionSections(command).join("\n\n")}

Examples:
${examples.map((example) => `  ${example}`).join("\n")}`;
}
