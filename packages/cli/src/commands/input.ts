// Opens a target as a file or as a set.
import { open, openAll, type ReadOptions, type RecordFile, type RecordSet } from "@x/records";
import {
  eachFile,
  type HeaderOptions,
  type InputOptions,
  isSet,
  isSetSplit,
  openInput,
} from "@x/records/internal";
import type { Flags } from "../arguments/flags";
import type { StandardOutput } from "../output/standard-output";
import type { Target } from "./command";

export type Input = RecordFile | RecordSet;

export interface Opening extends Pick<InputOptions, "tarAsFile"> {
  /** Whether the command goes to a position, for which a zip of one file is best opened as that file. */
  readonly seeks?: boolean;
}

/** Whether an error says that a location is a set, where one file was wanted. */
export const isAboutSet = (error: unknown): boolean =>
  (error as { remedy?: { call?: string }[] }).remedy?.some((part) => part.call === "openAll") ?? false;

/** Whether a location that failed to open as one file may still be a set. A glob or a prefix is just not found. */
export function mayBeSet(error: unknown): boolean {
  const { code, status, isBucket } = error as { code?: string; status?: number; isBucket?: boolean };
  return isAboutSet(error) || code === "ENOENT" || status === 403 || status === 404 || isBucket === true;
}

export const hasPatterns = ({ open: { include, exclude } }: Target): boolean =>
  (include ?? exclude) !== undefined;

async function openTarget(target: Target, { tarAsFile, seeks }: Opening): Promise<Input> {
  const { location, read } = target;
  if (typeof location !== "string") return openAll(location, target.open);
  if (isSetSplit(read.split)) {
    const { include, exclude } = read.split.set ?? {};
    const mayBeFile = tarAsFile === true && !include && !exclude;
    return mayBeFile ? openInput(location, { ...target.open, tarAsFile }) : openAll(location, target.open);
  }
  const isSplitOfFile = read.split !== undefined && !("part" in read.split);
  const prefersFile = isSplitOfFile || read.offset !== undefined || seeks;
  if (!prefersFile || hasPatterns(target)) return openInput(location, { ...target.open, tarAsFile });
  return open(location, target.open).catch((error) => {
    if (!mayBeSet(error)) throw error;
    return openInput(location, target.open);
  });
}

export async function using<I extends Input, T>(input: I, use: (input: I) => Promise<T>): Promise<T> {
  try {
    return await use(input);
  } finally {
    await input.close();
  }
}

/** Opens the target for the time that `use` takes. */
export const withInput = async <T>(
  target: Target,
  use: (input: Input) => Promise<T>,
  opening: Opening = {},
): Promise<T> => using(await openTarget(target, opening), use);

/** Calls `use` with the file, or with each file of a set. */
export async function forEachFile(
  input: Input,
  { name, read }: Pick<Target, "name" | "read">,
  use: (file: RecordFile, read: ReadOptions, name: string) => Promise<unknown>,
): Promise<void> {
  await (isSet(input) ? eachFile(input, read, use) : use(input, read, name));
}

/**
 * As `withInput`, for a command that prints records. With `--with-header` the header comes first. In a set it
 * comes again before each file whose header is another, so `use` must read with the options that it is given.
 */
export function withRecords<T>(
  target: Target,
  { flags, out }: { flags: Flags; out: StandardOutput },
  use: (input: Input, read: HeaderOptions) => Promise<T>,
): Promise<T> {
  let printed: string | undefined;
  async function onHeader(header: string[]): Promise<void> {
    const text = header.join("\n");
    if (header.length === 0 || text === printed) return;
    printed = text;
    await out.print(text);
  }
  return withInput(target, async (input) => {
    const { read } = target;
    if (!flags.has("with-header")) return use(input, read);
    if (!isSet(input)) await onHeader(await input.header(read));
    const result = await use(input, isSet(input) ? { ...read, onHeader } : read);
    if (isSet(input) && read.split && printed === undefined) await onHeader(await input.header(read));
    return result;
  });
}
