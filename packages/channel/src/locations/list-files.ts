import { kindOf } from "../arguments";
import { XioError } from "../error";
import type { ListedFile, Listing } from "../listing/listing";
import type { OpenedLocation, SourceOptions } from "../location";
import { type NameFilters, nameFilter } from "../names/name-filter";
import { openOrList } from "./open-or-list";

/** How files are listed. `signal` covers the whole listing. */
export interface ListOptions extends SourceOptions, NameFilters {
  /** Told of each pipe, device, socket and looping link: by default `process.emitWarning`. */
  onWarning?: (message: string) => void;
  /** Gets each name that is left out as hidden, such as `_SUCCESS`. A folder comes once, with a slash. */
  onLeftOut?: (location: string) => void;
}

/**
 * The files of a folder, a glob or an `s3://` prefix, in byte order of their paths, as they are found.
 * Hidden names are left out. A location that is one file gives that file, whatever its name. Rejects with
 * `ENOENT` if no file is found.
 *
 * @example
 * ```js
 * import { mkdir, writeFile } from "node:fs/promises";
 * import { listFiles } from "@x/channel";
 *
 * await mkdir("export/day=1", { recursive: true });
 * await writeFile("export/day=1/part-0.csv", "id\n7\n");
 * await writeFile("export/_SUCCESS", "");
 * for await (const { path, size } of listFiles("export")) console.log(path, size); // day=1/part-0.csv 5
 * ```
 */
export async function* listFiles(
  location: string | URL,
  options: ListOptions = {},
): AsyncIterable<ListedFile> {
  if (typeof location !== "string" && !(location instanceof URL))
    throw new TypeError(`Expected a path, a glob or a URL, not ${kindOf(location)}`);
  const filter = await nameFilter(options);
  const input = await openOrList(location, options);
  if (!("listing" in input)) return yield await describeOne(location, input);

  const { listing } = input;
  const { signal, onWarning = (message) => process.emitWarning(message) } = options;
  let isEmpty = true;
  let leftOut = 0;
  const batches = listing.batches({
    filter,
    signal,
    onWarning: (place, message) => onWarning(`${place}: ${message}`),
    onLeftOut(place) {
      leftOut++;
      options.onLeftOut?.(place);
    },
  });
  for await (const batch of batches) {
    isEmpty = false;
    for (const { path, size, version } of batch) {
      signal?.throwIfAborted();
      yield { path, location: listing.locate(path), size, version };
    }
  }
  if (isEmpty) throw noFileError(String(location), listing, options, leftOut);
}

async function describeOne(location: string | URL, input: OpenedLocation): Promise<ListedFile> {
  await ("source" in input ? input.source : input.channel).close();
  const { name = "" } = input;
  const { size } = "source" in input ? input.source : input;
  if (size === undefined) {
    throw new XioError("ERR_UNSUPPORTED", `${name} has no size to list; read it with openChannel()`);
  }
  const isWindowsPath = globalThis.process?.platform === "win32" && !name.includes("://");
  return {
    path: name.split(isWindowsPath ? /[/\\]/ : "/").pop() ?? "",
    // The name of an HTTP address lacks its query, without which it may not open.
    location: typeof location === "string" || /^https?:/.test(name) ? String(location) : name,
    size,
    version: "source" in input ? input.source.identity?.version : undefined,
  };
}

function noFileError(
  path: string,
  { kind }: Listing,
  { include, exclude }: NameFilters,
  leftOut: number,
): Error {
  const problem = kind === "glob" ? `no file matches ${path}` : `no file is found in ${path}`;
  const filtered = include?.length || exclude?.length ? " that include and exclude let through" : "";
  const hidden = leftOut > 0 ? `; hidden names were left out (${leftOut}), which include can take in` : "";
  return Object.assign(new Error(`ENOENT: ${problem}${filtered}${hidden}`), { code: "ENOENT", path });
}
