import type { ReadOptions } from "@x/records";
import type { SpelledSetOptions } from "@x/records/internal";
import type { Flags, FlagTable } from "../arguments/flags";
import type { Operand } from "../arguments/operands";
import type { StandardOutput } from "../output/standard-output";

/** One input of the command line: a file or a set. */
export interface Target {
  readonly location: Operand;
  /** The location without secrets. */
  readonly name: string;
  readonly isOneOfSeveral: boolean;
  /** Whether a file of the set has failed so far. Then a count of 0 is no answer, and is not printed. */
  hasFailed(): boolean;
  readonly open: SpelledSetOptions & Required<Pick<SpelledSetOptions, "onError" | "onFileWarning">>;
  readonly read: ReadOptions;
}

/** A command whose own options have been read. */
export interface Work {
  readonly files: string[];
  /** Whether no FILE means no input, and not standard input. */
  readonly needsNoFile?: boolean;
  each(target: Target): Promise<unknown>;
  /** True once the answer is known, so that no more is read and no earlier failure counts. */
  isAnswered?(): boolean;
  /** After the last file. False means that nothing matched. */
  end?(): Promise<unknown> | boolean;
}

export interface Command {
  readonly summary: string;
  /** Its operands, for the help. */
  readonly operands: string;
  readonly flags: FlagTable;
  /** The shared options that are of no use with it, and that its help leaves out. */
  readonly unused?: readonly string[];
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
