import fs from "node:fs";
import { fileURLToPath } from "node:url";
import type { Channel, WaitOptions } from "../contracts";
import type { OpenedLocation } from "../location";
import { sleep } from "../waiting";
import { call, Descriptor, systemError } from "./descriptor";
import { descriptorChannel, pipeChannel } from "./descriptor-channel";
import { fileSource } from "./file-source";

/** Opening these by name fails when standard input is a socket, as it is under Node's `spawn`. */
const STANDARD_INPUT = ["-", "/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"];

const directoryError = (path: string): Error =>
  systemError("EISDIR", "this is a directory; name a file in it", path);

/** Bun and Deno can't make a socket of any descriptor, so there pipes are read as files are. */
const hasPipeSockets = (): boolean => !process.versions.bun && !process.versions.deno;

/**
 * Opening a named pipe waits for its writer, beyond the reach of `close`, unless it is non-blocking.
 * Only Linux's event loop then reports the writer's coming and going reliably.
 */
const watchesNamedPipes = (): boolean => process.platform === "linux" && hasPipeSockets();

const LONGEST_LEASE_POLL_MS = 50;

/**
 * A file server, such as Samba, may hold a lease on a file. A non-blocking open then asks it to let go,
 * and fails with `EAGAIN` until it has, or until the kernel takes the lease away (fcntl(2), "Leases").
 * A blocking open would wait by itself, but could not be aborted.
 */
async function openToRead(path: string, signal?: AbortSignal): Promise<Descriptor> {
  const flags = fs.constants.O_RDONLY | (watchesNamedPipes() ? fs.constants.O_NONBLOCK : 0);
  for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_LEASE_POLL_MS)) {
    try {
      return await Descriptor.open(path, flags);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      await sleep(pause, signal);
    }
  }
}

/** A source for a regular file, and a channel for anything else that a path can name. */
export async function openPath(
  location: string | URL,
  { signal }: WaitOptions = {},
): Promise<OpenedLocation> {
  const name = typeof location === "string" ? location : fileURLToPath(location);
  if (STANDARD_INPUT.includes(name)) return { name: "standard input", channel: await standardInput() };
  const holds = `The file ${name}`;
  const [file, realPath] = await Promise.all([
    openToRead(name, signal),
    call<string>((done) => fs.realpath.native(name, done)).catch(() => undefined),
  ]);
  try {
    const stats = await file.stat();
    if (stats.isDirectory()) throw directoryError(name);
    if (stats.isFIFO() && watchesNamedPipes())
      return { name, channel: await pipeChannel(file.number, "pipe", holds) };
    if (stats.isFile() && !realPath?.startsWith("/proc/") && (await hasTrueSize(file, stats))) {
      return { name, source: fileSource(file, stats, name, realPath) };
    }
    const reopen = async (): Promise<Channel> => descriptorChannel(await openToRead(name), holds);
    const channel = descriptorChannel(file, holds);
    return stats.isFile() || stats.isBlockDevice() ? { name, channel, reopen } : { name, channel };
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Files that the kernel makes up as they are read take no blocks, and claim 0 bytes or a page. */
async function hasTrueSize(file: Descriptor, stats: fs.BigIntStats): Promise<boolean> {
  if (stats.blocks > 0n) return true;
  const size = Number(stats.size);
  const count = await file.read(new Uint8Array(2), Math.max(0, size - 1)).catch(() => -1);
  return count === Math.min(size, 1) || (await file.stat()).size !== stats.size;
}

async function standardInput(): Promise<Channel & AsyncDisposable> {
  const file = new Descriptor(0);
  const stats = await file.stat();
  if (stats.isDirectory()) throw directoryError("-");
  if (stats.isFile() || stats.isBlockDevice() || !hasPipeSockets()) return descriptorChannel(file);
  if (stats.isCharacterDevice()) {
    return (await import("node:tty")).isatty(0) ? pipeChannel(0, "terminal") : descriptorChannel(file);
  }
  return pipeChannel(0, "pipe").catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ERR_INVALID_FD_TYPE") return descriptorChannel(file);
    throw error;
  });
}
