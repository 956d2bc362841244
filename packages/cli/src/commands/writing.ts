// The commands that write a file.
import { indexFile, openAll, type PackOptions, packFile, type RecordSet } from "@x/records";
import { isOneArchive, isSet, openInput, storedFiles } from "@x/records/internal";
import { RECORD_FLAGS } from "../arguments/record-flags";
import { parseCount, UsageError } from "../arguments/values";
import type { StandardOutput } from "../output/standard-output";
import { showError } from "../output/wording";
import type { Command, Target } from "./command";
import { hasPatterns, isAboutSet, mayBeSet, using } from "./input";

/** The path, or for `-` a sink that leaves standard output open. */
const outputAt = (path: string, out: StandardOutput): Parameters<typeof packFile>[1] =>
  path === "-" ? { write: (bytes) => out.write(bytes), close: async () => {} } : path;

/** Does `asFile`, and only if the target turns out not to be one file, `asSet`. So a pipe is opened just once. */
async function fileOrElseSet(
  target: Target,
  asFile: (location: string) => Promise<void>,
  asSet: (set: RecordSet) => Promise<void>,
): Promise<void> {
  const { location, open } = target;
  if (typeof location !== "string" || hasPatterns(target)) return using(await openAll(location, open), asSet);
  await asFile(location).catch(async (error) => {
    const input = mayBeSet(error)
      ? await openInput(location, { ...open, tarAsFile: true }).catch(() => undefined)
      : undefined;
    if (input && isSet(input)) return using(input, asSet);
    await input?.close();
    throw error;
  });
}

const ZIP_HAS_NO_INDEX = "a zip of several files can't have an index; its directory finds each of them";

/** Each file gets its own index, beside it. */
async function indexEach(
  set: RecordSet,
  { open, read }: Target,
  indexOne: (location: string, open: Target["open"]) => Promise<void>,
): Promise<void> {
  const files = await storedFiles(set);
  if (isOneArchive(set)) throw new Error("the members of an archive can't have indexes; unpack it first");
  if (files.some(({ isRemote }) => isRemote))
    throw new Error("only a local file can have its index beside it; index remote files one by one, with -o");
  for (const { name, failure } of files) {
    const onWarning = (message: string): void => open.onFileWarning(message, name);
    await (failure ? Promise.reject(failure.error) : indexOne(name, { ...open, onWarning })).catch(
      (error) => {
        read.signal?.throwIfAborted();
        if (isAboutSet(error)) onWarning(ZIP_HAS_NO_INDEX);
        else open.onError(error, name);
      },
    );
  }
}

async function refuseToPack(set: RecordSet): Promise<never> {
  // A glob that matches nothing is better told as that.
  const [{ failure }] = await storedFiles(set);
  throw (
    failure?.error ??
    new Error(
      "pack takes one file, and this is a set; join its files with `xio lines SET | xio pack - -o PATH`",
    )
  );
}

export const index: Command = {
  summary: "write FILE.xioi, which makes ranges, tail, look and splits fast",
  operands: "FILE...",
  flags: {
    output: { short: "o", value: "PATH", help: "the file to write or replace, or - for standard output" },
    ...RECORD_FLAGS,
  },
  unused: ["invalid", "max-record", "index", "no-index"],
  examples: ["xio index access.log.gz", "xio index https://example.org/dump.gz -o dump.xioi"],
  writes: true,
  prepare(flags, out) {
    const path = flags.get("output", String) ?? flags.get("index", String);
    if (path === "") throw new UsageError("-o needs a PATH");
    const output = path && outputAt(path, out);
    if (output !== undefined && flags.operands.length > 1)
      throw new UsageError("-o names the index of one FILE");
    function each(target: Target): Promise<void> {
      const indexOne = (location: string, open = target.open): Promise<void> =>
        indexFile(location, { ...open, ...target.read, output }).catch((error: NodeJS.ErrnoException) => {
          const isFolderShut =
            !path && /^(EACCES|EPERM|EROFS)$/.test(error.code ?? "") && error.path !== location;
          throw isFolderShut
            ? new Error(`${showError(error)}; write the index elsewhere with -o, and name it with --index`)
            : error;
        });
      return fileOrElseSet(target, indexOne, async (set) => {
        if (output !== undefined) throw new Error("-o names the index of one file, and this is a set");
        await indexEach(set, target, indexOne);
      });
    }
    return { files: flags.operands, each };
  },
};

export const pack: Command = {
  summary: "rewrite any input so that it splits and seeks: as BGZF (.gz), or zstd (.zst)",
  operands: "FILE -o PATH",
  flags: {
    output: { short: "o", value: "PATH", help: "the file to write, or - for standard output" },
    force: { short: "f", help: "replace PATH if it exists" },
    level: { value: "N", help: "from 0, fastest, to 9, smallest (default: 6); zstd: to 19 (default: 3)" },
    to: {
      value: "FORMAT",
      help: "bgzf, zstd, gzip, snappy-hadoop or lz4-hadoop (default: by PATH, else bgzf)",
    },
  },
  unused: ["delimiter", "encoding", "invalid", "max-record", "include", "exclude", "together", "files-from"],
  examples: ["xio pack dump.zst -o seekable.zst", "pg_dump shop | xio pack - -o shop.sql.gz"],
  writes: true,
  prepare(flags, out) {
    const path = flags.get("output", String);
    if (!path) throw new UsageError("pack needs -o PATH");
    if (flags.operands.length > 1)
      throw new UsageError("pack takes one FILE; join several with `xio lines FILE... | xio pack - -o PATH`");
    const output = outputAt(path, out);
    const options = {
      to: flags.get("to", String) as PackOptions["to"],
      level: flags.get("level", (text) => parseCount("--level", text)),
      overwrite: flags.has("force"),
    };
    return {
      files: flags.operands,
      each: (target) =>
        fileOrElseSet(
          target,
          (location) =>
            packFile(location, output, { ...target.open, ...target.read, ...options }).catch(
              (error: NodeJS.ErrnoException) => {
                throw error.code === "EEXIST" ? new Error(`${path} exists; replace it with --force`) : error;
              },
            ),
          refuseToPack,
        ),
    };
  },
};
