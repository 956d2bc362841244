import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { Sink } from "../contracts";
import { XioError } from "../error";
import { guardSink } from "../guards/sink";
import { schemeOf } from "../scheme";
import { Descriptor, systemError } from "./descriptor";

/** How a file is written. */
export interface FileSinkOptions {
  /** Replaces a file that is there, and keeps its permissions. Without it that is an `EEXIST` error. */
  overwrite?: boolean;
}

const existsError = (name: string): Error =>
  systemError("EEXIST", `${name} already exists; remove it, or ask to overwrite it`, name);

/**
 * Writes a file that appears whole or not at all: under a temporary name beside it, which `close`
 * renames. `abort` removes that file before it returns, so a signal handler can call it and exit.
 * Leaving an `await using` scope without `close` aborts. A device or a pipe is written directly. Node only.
 */
export async function fileSink(
  location: string | URL,
  options: FileSinkOptions = {},
): Promise<Required<Sink> & AsyncDisposable> {
  const { overwrite = false } = options;
  const name = pathOf(location);
  const existing = fs.statSync(name, { throwIfNoEntry: false });
  if (existing?.isDirectory() || name.endsWith(path.sep)) {
    throw systemError("EISDIR", `${name} is a directory; name a file in it`, name);
  }
  if (existing && !overwrite && (existing.isFile() || existing.isBlockDevice())) throw existsError(name);
  if (existing && !existing.isFile()) return directSink(name);

  const target = existing ? fs.realpathSync(name) : path.resolve(name);
  const unique = `${process.pid}-${Math.random().toString(36).slice(2, 10)}`;
  const temporary = path.join(path.dirname(target), `.xio-${unique}.partial`);
  const file = create(temporary, name, existing?.mode);
  const remove = (): void => fs.rmSync(temporary, { force: true });

  return guardSink({
    holds: `The output to ${name}`,
    write: (bytes) => file.write(bytes),
    async close() {
      await file.sync();
      await file.close();
      if (overwrite) fs.renameSync(temporary, target);
      else renameUnlessTaken(temporary, target, name);
    },
    abort() {
      const closing = file.close();
      remove();
      return closing;
    },
  });
}

/** The message leaves an address out, since it may hold a secret. */
function pathOf(location: string | URL): string {
  const scheme = schemeOf(location);
  if (!scheme) return location as string;
  if (scheme === "file") return fileURLToPath(location);
  throw new XioError(
    "ERR_UNSUPPORTED",
    `${scheme}: addresses can't be written; write to a path, and upload that`,
  );
}

/** Synchronous, so that there is no moment at which the file exists and nobody can abort it. */
function create(temporary: string, name: string, mode?: number): Descriptor {
  let number: number;
  try {
    number = fs.openSync(temporary, "wx", mode === undefined ? 0o666 : 0o600);
  } catch (error) {
    const failure = error as NodeJS.ErrnoException;
    throw Object.assign(failure, { message: failure.message.replace(temporary, () => name), path: name });
  }
  try {
    if (mode !== undefined) fs.fchmodSync(number, mode & 0o777);
  } catch {
    // Some file systems have no permissions to keep.
  }
  return new Descriptor(number);
}

/** A hard link fails if its name is taken, which a rename can't be made to do. */
function renameUnlessTaken(temporary: string, target: string, name: string): void {
  try {
    fs.linkSync(temporary, target);
  } catch {
    if (fs.lstatSync(target, { throwIfNoEntry: false })) throw existsError(name);
    fs.renameSync(temporary, target); // The file system has no hard links.
  }
  fs.rmSync(temporary, { force: true });
}

async function directSink(name: string): Promise<Required<Sink> & AsyncDisposable> {
  const file = await Descriptor.open(name, fs.constants.O_WRONLY);
  const close = (): Promise<void> => file.close();
  return guardSink({
    holds: `The output to ${name}`,
    write: (bytes) => file.write(bytes),
    close,
    abort: close,
  });
}
