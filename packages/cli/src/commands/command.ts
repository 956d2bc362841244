import { type OpenOptions, open, type ReadOptions, type RecordFile } from "@x/records";
import type { Flags, FlagTable } from "../arguments/flags";
import type { StandardOutput } from "../output/standard-output";

/** One FILE of the command line. */
export interface Target {
  readonly location: string;
  /** The location without secrets. */
  readonly name: string;
  readonly open: OpenOptions;
  readonly read: ReadOptions;
}

/** A command whose own options have been read. */
export interface Work {
  readonly files: string[];
  each(target: Target): Promise<unknown>;
  /** After the last file. False means that nothing matched. */
  end?(): Promise<unknown> | boolean;
}

export interface Command {
  readonly summary: string;
  /** Its operands, for the help. */
  readonly operands: string;
  readonly flags: FlagTable;
  readonly examples: string[];
  /** Whether it writes a file, which an interrupt must remove. */
  readonly writes?: boolean;
  /** The record format, if it reads only one. */
  readonly recordFormat?: "csv" | "json";
  /** Turns a short form of its arguments into the usual one. */
  rewrite?(words: string[]): string[];
  /** Throws `UsageError` before any file is opened. */
  prepare(flags: Flags, out: StandardOutput): Work | Promise<Work>;
}

/** Opens the target for the time that `use` takes. */
export async function withFile<T>(target: Target, use: (file: RecordFile) => Promise<T>): Promise<T> {
  const file = await open(target.location, target.open);
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** As `withFile`, for a command that prints records: with `--with-header`, it prints the header first. */
export function withRecords<T>(
  target: Target,
  { flags, out }: { flags: Flags; out: StandardOutput },
  use: (file: RecordFile) => Promise<T>,
): Promise<T> {
  return withFile(target, async (file) => {
    if (flags.has("with-header")) for (const line of await file.header(target.read)) await out.print(line);
    return use(file);
  });
}
