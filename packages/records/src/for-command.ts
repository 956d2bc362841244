// What xio's command does with a file or a set, beyond their public methods. Each loads its code when it is called.
import type { Sink } from "@x/channel";
import { behind, openFileBehind } from "./file/behind";
import type { OpenFile } from "./file/open-file";
import type { GrepOptions } from "./grep/options";
import type { PrintStyle } from "./grep/printer";
import { type VerifyResult, verifyOpenFile } from "./inspecting/verify-file";
import { recordFile } from "./open";
import { isSet } from "./open-input";
import type { BetweenOptions, ProgressOptions, ReadOptions } from "./options";
import { type Lines, linesOfBatches, writeLines } from "./reading/write-lines";
import type { RecordFile } from "./record-file";
import type { RecordSet } from "./record-set";
import type { RowStyle, RowWriter } from "./row-writer";
import { betweenBatches } from "./seeking/lazy";
import type { OpenSet } from "./sets/open-set";
import type { Tail } from "./sets/tail";
import type { SetSplit } from "./splits/set-split";
import type { Split } from "./splits/split";
import { wholeRecords } from "./values/whole-records";

type Input = RecordFile | RecordSet;

/** One writer for the rows of any number of inputs. */
export async function prepareRows(sink: Pick<Sink, "write">, style: RowStyle): Promise<RowWriter> {
  return new (await import("./row-writer")).RowWriter(sink, style);
}

/** Writes each JSON value on one line. */
export async function writeValues(
  input: Input,
  sink: Pick<Sink, "write">,
  options: ReadOptions,
): Promise<void> {
  const { valueLines } = await import("./values/json");
  const asJson = wholeRecords("json", "json", options);
  if (!isSet(input)) await writeLines(valueLines(openFileBehind(input), asJson), sink);
  else await writeLines((await import("./sets/reads")).acrossFiles(behind(input), asJson, valueLines), sink);
}

/** Calls `use` with each file of a set, and the options for reading it. What it throws is that file's failure. */
export async function eachFile(
  set: RecordSet,
  options: ReadOptions,
  use: (file: RecordFile, options: ReadOptions, name: string) => Promise<unknown>,
): Promise<void> {
  await (await import("./sets/reads")).withEachFile(behind(set), options, (file, own, name) =>
    use(recordFile(file), own, name),
  );
}

/** The last `count` records of a set, file by file, each with its file's header. */
export async function tailsWithHeaders(set: RecordSet, count: number, options: ReadOptions): Promise<Tail[]> {
  return (await import("./sets/tail")).tailsAcross(behind(set), count, options, { withHeaders: true });
}

/** The files and archives of a set as they are stored. None is opened. */
export async function storedFiles(
  set: RecordSet,
): Promise<readonly { name: string; isRemote: boolean; failure?: { error: unknown } }[]> {
  return behind<OpenSet>(set).catalogue.all(undefined);
}

/** As `verifyFile`, for a file that is open. */
export const verifyOpened = (file: RecordFile, options: ProgressOptions): Promise<VerifyResult> =>
  verifyOpenFile(openFileBehind(file), options);

/** Whether a set is the members of one archive. */
export const isOneArchive = (set: RecordSet): boolean => behind<OpenSet>(set).sole !== undefined;

/** Writes the records in a range of keys, and returns their number. */
export async function writeBetween(
  input: Input,
  sink: Pick<Sink, "write">,
  options: BetweenOptions,
): Promise<number> {
  if (!isSet(input)) return writeLines(linesOfBatches(betweenBatches(openFileBehind(input), options)), sink);
  return writeLines(
    (await import("./sets/reads")).betweenAcross(behind(input), options, linesOfBatches),
    sink,
  );
}

/** One search of any number of inputs. Both calls return the number of selected records. */
export interface CommandSearch {
  count(input: Input, options: GrepOptions): Promise<number>;
  /** `nameOf` is given the name of a set's file, and says what leads that file's lines. */
  write(
    input: Input,
    sink: Pick<Sink, "write">,
    options: GrepOptions,
    nameOf: (name?: string) => string | undefined,
  ): Promise<number>;
}

/** Compiles the patterns once. It rejects with `SyntaxError` for one that is refused. */
export async function prepareSearch(
  patterns: string[],
  given: GrepOptions,
  style: PrintStyle,
): Promise<CommandSearch> {
  const { matcherFor, Printer, printedMatches } = await import("./grep/printing");
  const compiled = { ...given, matcher: matcherFor(patterns, given) };
  const printer = new Printer(style, compiled.matcher, given.invert === true);
  return {
    count: (input, options) => input.countMatches(patterns, { ...compiled, ...options }),
    async write(input, sink, options, nameOf) {
      const all = { ...compiled, ...options };
      const print = (file: OpenFile, own: GrepOptions, name?: string): AsyncIterable<Lines> =>
        printedMatches(file, patterns, own, { printer, style, name: nameOf(name) });
      if (!isSet(input)) return writeLines(print(openFileBehind(input), all), sink);
      return writeLines((await import("./sets/reads")).acrossFiles(behind(input), all, print), sink);
    },
  };
}

/** A split of a set that is one tar, as a split of that file's own bytes. */
export async function asFileSplit(file: RecordFile, { start, end, files }: SetSplit): Promise<Split> {
  const { source } = openFileBehind(file).seekable("reading a split");
  const now = { size: source.size, version: source.identity?.version };
  for (const listed of files)
    (await import("./sets/stored-files")).checkUnchanged(now, { size: listed.size, version: listed.version });
  return { ...(await file.splits({ count: 1 }))[0], start, end };
}
