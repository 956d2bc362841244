import { openSource, type Source, type SourceOptions } from "@x/channel";
import { localPath } from "#platform";
import type { StoredFile } from "../file/stored-file";
import { Index, indexError } from "./index-reader";
import { INDEX_EXTENSION } from "./layout";

const originOf = (location: unknown): string | undefined =>
  /^[a-z0-9]+:\/\/[^/?#]*/i.exec(String(location))?.[0];

/** The file's headers may hold credentials, so they go to an index only at the same origin. */
function indexOptions({ location, options }: StoredFile, signal: AbortSignal): SourceOptions {
  const isElsewhere = originOf(location) !== undefined && originOf(location) !== originOf(options.index);
  return { ...options, signal, headers: isElsewhere ? undefined : options.headers };
}

async function openIndexSource(file: StoredFile, signal: AbortSignal): Promise<Source | undefined> {
  const named = file.options.index;
  const path = named ? undefined : await localPath(file.location);
  const location = named || (path && path + INDEX_EXTENSION);
  if (!location) return undefined;
  try {
    return await openSource(location, indexOptions(file, signal));
  } catch (error) {
    const { code, message } = error as Error & { code?: string };
    if (!named && (code === "ENOENT" || code === "ENAMETOOLONG")) return undefined;
    if (signal.aborted || !code) throw error;
    throw Object.assign(
      new Error(`the index can't be opened: ${message}; --no-index (index: false) reads without it`, {
        cause: error,
      }),
      {
        ...(error as object),
        code,
      },
    );
  }
}

/** Opens the index that was named, or the one beside a local file, and checks that it is this file's. */
export async function findIndex(file: StoredFile, signal: AbortSignal): Promise<Index | undefined> {
  file.seekable("an index");
  const source = await openIndexSource(file, signal);
  if (!source) return undefined;
  try {
    const index = await Index.open(source, source.name ?? "that was given", signal);
    const difference = await file.fingerprinter.compare(index.summary.file, { signal });
    if (difference)
      throw indexError("ERR_SOURCE_CHANGED", index.name, `was not made of this file: ${difference}`);
    return index;
  } catch (error) {
    await source.close();
    throw error;
  }
}
