// What remote files need of Node. Apart from `platform/node.ts`, so that a local read never loads it.
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import type { SourceOptions } from "../location";
import { request } from "./node/client";
import { noticingCuts } from "./node/cut-chunks";
import { fetchStrictly, isFetchUnchanged } from "./node/global-fetch";
import type { FetchInit, Reply } from "./transport";

export const IS_BROWSER: boolean = false;

/** How a request is to be sent. */
interface Sending {
  /** The option of that name. */
  ownFetch: SourceOptions["fetch"];
  /** The body is expected to be compressed in transit. */
  encoded?: boolean;
}

/** Sends one request: with Node's HTTP client, unless the program has a say through `fetch`. */
export function platformFetch(url: string, init: FetchInit, { ownFetch, encoded }: Sending): Promise<Reply> {
  if (!ownFetch && isFetchUnchanged()) return request(url, init);
  const send = ownFetch ?? (encoded ? fetchStrictly : fetch);
  return noticingCuts(url, init.signal, async () => send(url, init));
}

/** The value of an environment variable; an empty one counts as unset. */
export const variable = (name: string): string | undefined => process.env[name] || undefined;

/** The text of a settings file, whose path may start with `~`, or nothing if this user has no such file. */
export async function readSettingsFile(path: string): Promise<string> {
  try {
    return await readFile(path.replace(/^~(?=[/\\])/, homedir), "utf8");
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EACCES"].includes((error as NodeJS.ErrnoException).code ?? "")) return "";
    throw error;
  }
}
