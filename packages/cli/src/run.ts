import { version } from "../package.json";
import { Flags } from "./arguments/flags";
import { isIndexName, nameOfOperand, operandsOf } from "./arguments/operands";
import { openOptions, readOptions, SHARED_FLAGS } from "./arguments/shared";
import { UsageError } from "./arguments/values";
import type { Command } from "./commands/command";
import { COMMANDS } from "./commands/table";
import { commandHelp, generalHelp } from "./help";
import { untilInterrupted } from "./interrupts";
import { isTerminal, ProgressBar } from "./output/progress-bar";
import { spellForCommand } from "./output/spelling";
import { OutputError, outputTest, StandardOutput, writeAll } from "./output/standard-output";
import { oneLine, showError, showFailure, showLocation } from "./output/wording";

const DONE = 0;
const NOTHING_MATCHED = 1;
const FAILED = 2;

function complain(message: string): void {
  try {
    // Written at once, since after a success the process ends without waiting for its streams.
    writeAll(2, Buffer.from(`xio: ${oneLine(message)}\n`));
  } catch {
    // There is nowhere else to say it.
  }
}

const SKIP_IN_SPLIT =
  "--skip counts from the start of each split, so every split loses records; to leave out a header once, use --header-lines";

/** Does the command for each input. A file that fails is reported, and the rest are still read. */
async function perform(command: Command, flags: Flags): Promise<number> {
  const bar = !flags.has("no-progress") && isTerminal(2) ? new ProgressBar() : undefined;
  const out = new StandardOutput(bar && isTerminal(1) ? () => bar.clear() : () => {});
  const work = await command.prepare(flags, out);
  const [opening, read] = [await openOptions(flags), await readOptions(flags, command.recordFormat)];
  const operands = await operandsOf(work.files, flags);
  const readsStandardInput = operands.length === 0 && !work.needsNoFile;
  if (readsStandardInput && isTerminal(0)) throw new UsageError("name a FILE, or - for standard input");

  const isOutput = outputTest();
  let failed = false;
  const isOneOfSeveral = operands.length > 1;
  for (const location of readsStandardInput ? ["-"] : operands) {
    const name = nameOfOperand(location, flags);
    const warn = (message: string, about = name): void => {
      bar?.clear();
      complain(`${about}: warning: ${message}`);
    };
    let hasFailed = false;
    const fail = (error: unknown, about = name): void => {
      if (error instanceof OutputError) throw error;
      out.flush();
      bar?.clear();
      complain(showFailure(error, about));
      failed = hasFailed = true;
    };
    if (isOneOfSeveral && isIndexName(location, flags)) {
      warn("it is the index of another file, and is passed over");
      continue;
    }
    const open = {
      ...opening,
      onWarning: warn,
      onFileWarning: warn,
      onError: fail,
      isOutput,
      onRetry: bar?.showWait,
      spelling: spellForCommand,
    };
    if (read.skip && read.split && flags.all("split").at(-1) !== "1/1") warn(SKIP_IN_SPLIT);
    const each = (signal?: AbortSignal): Promise<unknown> =>
      work
        .each({
          location,
          name,
          isOneOfSeveral,
          hasFailed: () => hasFailed,
          open,
          read: { ...read, signal, onProgress: bar?.follow(name) },
        })
        .finally(() => bar?.clear());
    await (command.writes ? untilInterrupted(each) : each()).catch(fail);
    if (work.isAnswered?.()) return DONE;
  }
  const matched = await work.end?.();
  out.flush();
  return failed ? FAILED : matched === false ? NOTHING_MATCHED : DONE;
}

async function show(text: string): Promise<number> {
  const out = new StandardOutput(() => {});
  await out.print(text);
  out.flush();
  return DONE;
}

async function dispatch([name, ...words]: string[]): Promise<number> {
  if (name === "--version" || name === "-V") return show(version);
  if (name === "help" && words.length > 0) return dispatch([words[0], "--help"]);
  if (name === "--help" || name === "-h" || name === "help") return show(generalHelp());
  if (name === undefined) throw new UsageError("name a command");
  if (!Object.hasOwn(COMMANDS, name)) {
    throw new UsageError(
      `"${showLocation(name)}" is not a command; start with one of ${Object.keys(COMMANDS).join(", ")}`,
    );
  }
  const command = COMMANDS[name];
  const takesH = Object.values(command.flags).some(({ short }) => short === "h");
  const help = { ...SHARED_FLAGS.help, short: takesH ? undefined : "h" };
  const flags = new Flags(
    command.rewrite?.(words) ?? words,
    { ...command.flags, ...SHARED_FLAGS, help },
    name,
  );
  return flags.has("help") ? show(commandHelp(name, command)) : perform(command, flags);
}

/** Runs `xio` with these arguments on the process's standard streams, and sets its exit status. */
export async function runCommand(args: string[]): Promise<void> {
  // If the process ends before the work does, that is no success.
  process.exitCode = FAILED;
  try {
    process.exitCode = await dispatch(args);
  } catch (error) {
    if (error instanceof OutputError && error.isClosedPipe) {
      process.exitCode = DONE;
      return;
    }
    const topic = Object.hasOwn(COMMANDS, args[0]) ? `${args[0]} ` : "";
    if (error instanceof UsageError) complain(`${error.message} (see xio ${topic}--help)`);
    else complain(`${error instanceof OutputError ? "standard output: " : ""}${showError(error)}`);
  }
}
