import { openSource, type Source } from "@x/channel";
import { errorWithRemedy, option, remedy } from "@x/channel/internal";
import { localPath } from "#platform";
import type { Fingerprinter } from "../fingerprint";
import type { OpenOptions } from "../options";
import { INDEX_EXTENSION } from "./extension";
import { Index, indexError } from "./index-reader";

/** `signal` ends every read of the index, also after it has been opened. */
type IndexOpening = OpenOptions & { signal: AbortSignal };

function originOf(location: unknown): string | undefined {
  const isAddress = typeof location === "string" || location instanceof URL;
  return isAddress ? /^[a-z0-9]+:\/\/[^/?#]*/i.exec(String(location))?.[0] : undefined;
}

async function openIndexSource(location: unknown, options: IndexOpening): Promise<Source | undefined> {
  const named = options.index;
  const path = named ? undefined : await localPath(location);
  const indexLocation = named || (path && path + INDEX_EXTENSION);
  if (!indexLocation) return undefined;
  // The file's headers may hold credentials, so they go to an index only at the same origin.
  const isElsewhere = originOf(location) !== undefined && originOf(location) !== originOf(named);
  try {
    return await openSource(indexLocation, {
      ...options,
      // A version is one of the file, and the index has its own.
      s3: options.s3 && { ...options.s3, versionId: undefined },
      headers: isElsewhere ? undefined : options.headers,
    });
  } catch (cause) {
    const { code, message } = cause as Error & { code?: string };
    if (!named && (code === "ENOENT" || code === "ENAMETOOLONG")) return undefined;
    if (options.signal.aborted || !code) throw cause;
    const advice = remedy`${option("index", false)} reads without it`;
    const error = errorWithRemedy(Error, `the index can't be opened: ${message}`, advice, { cause });
    throw Object.assign(error, cause, { code, remedy: advice });
  }
}

/** Opens the index that the options name, or the one beside a local file, and checks that it is that file's. */
export async function findIndex(
  location: unknown,
  fingerprinter: Pick<Fingerprinter, "compare">,
  options: IndexOpening,
): Promise<Index | undefined> {
  const { signal } = options;
  const source = await openIndexSource(location, options);
  if (!source) return undefined;
  try {
    const index = await Index.open(source, source.name ?? "that was given", signal);
    const difference = await fingerprinter.compare(index.summary.file, { signal });
    if (difference)
      throw indexError("ERR_SOURCE_CHANGED", index.name, `was not made of this file: ${difference}`);
    return index;
  } catch (error) {
    await source.close();
    throw error;
  }
}
