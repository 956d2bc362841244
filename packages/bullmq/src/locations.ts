import { realpath } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { XioError } from "@x/channel";
import { schemeOf } from "@x/channel/internal";

const unescaped = (text: string): string =>
  text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
const refusal = (message: string): XioError => new XioError("ERR_UNSUPPORTED", message);

/** A queued location as a message may show it. */
export const withoutQuery = (location: string): string => location.replace(/^(http.*?)\?.*/s, "$1");

/** Messages quote no address, since that is where the secret would be. */
function queuedUrl(address: string, publicQuery: boolean): string {
  if (!URL.canParse(address)) throw new TypeError("the address is not a valid URL");
  const url = new URL(address);
  if (url.username || url.password) {
    throw refusal(
      "an address with a user or password would put it in the queue; leave it out, and give submit and startWorker an Authorization header in headers",
    );
  }
  if (url.search && !publicQuery) {
    throw refusal(
      "an address with a query could put a signature or token in the queue; leave the query out and give submit and startWorker their own credentials (headers, s3 or sign), or pass publicQuery: true if it holds no secret",
    );
  }
  url.hash = "";
  return url.href;
}

/** A location as it goes into the queue: a string that means the same in any working folder, and holds no secret. */
export function queuedLocation(location: unknown, publicQuery: boolean): string {
  if ((typeof location !== "string" && !(location instanceof URL)) || location === "-") {
    throw refusal(
      "workers open the file for themselves, so it must be a path or an address that they can reach, not bytes or a stream",
    );
  }
  const text = String(location);
  const scheme = schemeOf(text);
  if (scheme === undefined && typeof location === "string") return path.resolve(text);
  if (scheme === "file") return fileURLToPath(text);
  if (scheme !== "s3") return queuedUrl(text, publicQuery);
  if (/^s3:\/\/[^/]*[@:]/i.test(text))
    throw refusal(
      "an S3 address holds no credentials; give them to submit and startWorker in s3, or in the AWS_* variables",
    );
  // In a string, a key stands unescaped.
  return `s3${(typeof location === "string" ? text : unescaped(text)).slice(2)}`;
}

/** With links followed, as far as the path exists. */
async function realPath(file: string): Promise<string> {
  const parent = path.dirname(file);
  return realpath(file).catch(async () =>
    parent === file ? file : path.join(await realPath(parent), path.basename(file)),
  );
}

/** The parts of a queued location between slashes. Undefined if a server could take one for a step upwards. */
async function segmentsOf(location: string): Promise<string[] | undefined> {
  const scheme = schemeOf(location);
  if (!scheme) return ["", ...(await realPath(location)).split(path.sep)];
  const text = scheme === "s3" ? location : location.replace(/\?.*/s, "");
  return /[/\\]\.\.([/\\;]|$)/.test(unescaped(text)) ? undefined : text.split("/");
}

/** Rejects unless `location` is one of `prefixes` or lies under one, by whole parts. All are queued locations. */
export async function checkAllowed(location: string, prefixes: readonly string[]): Promise<void> {
  const segments = await segmentsOf(location);
  for (const prefix of prefixes) {
    const start = await segmentsOf(prefix);
    if (start?.at(-1) === "") start.pop();
    if (segments && start?.every((segment, i) => segment === segments[i])) return;
  }
  const message = `this worker is not allowed to read ${withoutQuery(location)}; add a prefix of it to the worker's option allow`;
  throw Object.assign(new Error(message), { code: "EACCES" });
}
