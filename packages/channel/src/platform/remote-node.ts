// What remote files need of Node. Apart from `node.ts`, so that a local read never loads it.
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { request } from "../http/node/client";
import { fetchStrictly, isFetchUnchanged } from "../http/node/global-fetch";
import type { FetchInit, Reply } from "../http/transport";

export const IS_BROWSER: boolean = false;

/** Sends a request when no `fetch` was given. `encoded` tells that the body is expected to be compressed in transit. */
export function platformFetch(url: string, init: FetchInit, encoded?: boolean): Promise<Reply> {
  if (isFetchUnchanged()) return request(url, init);
  return encoded ? fetchStrictly(url, init) : fetch(url, init);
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
