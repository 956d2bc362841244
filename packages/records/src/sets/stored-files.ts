// The kinds of stored file: one that a listing gave, one that was named, and the place of a failure.
import { type InputLocation, type SourceOptions, XioError } from "@x/channel";
import { type Listed, type Listing, type OpenedLocation, openLocation, readWhole } from "@x/channel/internal";
import type { CacheOptions } from "@x/slice-cache";
import { type Content, openContent } from "../archives/content";
import { isNamedAsArchive } from "../archives/names";
import { closeLocation } from "../file/opening";
import type { OpenOptions } from "../options";
import { type Held, inMemory, isSmall, type StoredFile } from "./entry";

/** Of an archive only a part may be wanted, so it is never fetched whole. */
const isFetchedAhead = ({ size, isRemote }: StoredFile, name: string): boolean =>
  isSmall(size, isRemote) && !isNamedAsArchive(name);

function openHeld(
  { name, size, isRemote }: StoredFile,
  { stored, format, whole }: Held,
  options: OpenOptions,
): Promise<Content> {
  // Only a Content-Encoding that was undone gives an object another length than the listed one.
  const isDecodedOnTheWay = isRemote && stored.length !== size;
  return openContent({ opened: inMemory(name, stored), format, whole, isDecodedOnTheWay }, options);
}

const hasStore = (cache: OpenOptions["cache"]): cache is CacheOptions =>
  cache !== false && cache?.store !== undefined;

/** The same location, behind a cache if it is remote and the cache has a store to keep its bytes in. */
async function throughStore(opened: OpenedLocation, cache: OpenOptions["cache"]): Promise<OpenedLocation> {
  if (!("source" in opened) || !opened.source.remote || !hasStore(cache)) return opened;
  return { ...opened, source: (await import("@x/slice-cache")).cached(opened.source, cache) };
}

/** There may be millions, so it holds as little as it can. */
export class ListedFile implements StoredFile {
  readonly location: number;
  readonly path: string;
  readonly size: number;
  readonly version: string | undefined;
  readonly #listing: Listing;

  constructor(listing: Listing, location: number, { path, size, version }: Listed) {
    this.#listing = listing;
    this.location = location;
    this.path = path;
    this.size = size;
    this.version = version;
  }

  get name(): string {
    return this.#listing.locate(this.path);
  }

  get isRemote(): boolean {
    return this.#listing.isRemote;
  }

  get isSmall(): boolean {
    // Its path ends as its name does, and costs nothing to make.
    return isFetchedAhead(this, this.path);
  }

  async fetch(signal: AbortSignal, { cache }: Pick<OpenOptions, "cache">): Promise<Uint8Array> {
    if (this.isRemote && hasStore(cache)) {
      const opened = await this.#listing.open(this, { signal });
      if ("source" in opened) return readWhole(await throughStore(opened, cache), signal);
      await opened.channel.close();
    }
    return this.#listing.read(this, { signal });
  }

  async open(options: OpenOptions, held?: Held): Promise<Content> {
    if (held) return openHeld(this, held, options);
    const opened = await this.#listing.open(this, { signal: options.signal });
    return openContent({ opened, location: this.name }, options);
  }
}

/** What tells one state of a file from another. */
export type FileState = Pick<StoredFile, "size" | "version">;

/** The version of a file that a redirect led to is `mirror HOST START VERSION`, with its marks. */
const MIRRORED = /^mirror (\w+) (\w*) /;

export function stateOf(opened: OpenedLocation): FileState {
  if (!("source" in opened)) return { size: opened.size, version: undefined };
  const { source, mirror } = opened;
  const version = source.identity?.version;
  return {
    size: source.size,
    version: mirror ? `mirror ${mirror.host} ${mirror.start ?? ""} ${version}` : version,
  };
}

/** The versions that two mirrors give prove nothing, so their copies are compared by size and first bytes. */
export function isSameState(a: FileState, b: FileState): boolean {
  if (a.size !== b.size) return false;
  if (a.version === b.version) return true;
  const [first, second] = [a, b].map(({ version = "" }) => {
    const [marks = "", host, start] = MIRRORED.exec(version) ?? [];
    return { host, start, version: version.slice(marks.length) };
  });
  if (first.host === second.host) return first.version === second.version;
  return !first.start || !second.start || first.start === second.start;
}

export function checkUnchanged(now: FileState, listed: FileState): void {
  if (isSameState(now, listed)) return;
  const how =
    now.size === listed.size ? "it has been modified" : `it has ${now.size} bytes, not ${listed.size}`;
  throw new XioError("ERR_SOURCE_CHANGED", `the file has changed since it was listed: ${how}`);
}

interface Naming extends FileState {
  readonly location: number;
  readonly name: string;
  readonly given: InputLocation;
  readonly isRemote: boolean;
  /** Whether it can be read at any position. */
  readonly canSeek: boolean;
  /** Gives it open, where that spares opening it again or where it can't be opened again. */
  takeOpened?(): OpenedLocation | undefined;
}

/** A file that was named outright, among other locations. */
export function namedFile(naming: Naming, sourceOptions: SourceOptions): StoredFile {
  const { location, name, given, size, version, isRemote } = naming;

  async function reach(signal: AbortSignal | undefined): Promise<OpenedLocation> {
    const opened = naming.takeOpened?.() ?? (await openLocation(given, { ...sourceOptions, signal }));
    try {
      checkUnchanged(stateOf(opened), naming);
      return opened;
    } catch (error) {
      await closeLocation(opened);
      throw error;
    }
  }

  const file: StoredFile = {
    ...{ location, name, size, version, isRemote, path: "" },
    get isSmall() {
      return naming.canSeek && isFetchedAhead(file, name);
    },
    async fetch(signal, { cache }) {
      const opened = await reach(signal);
      if ("source" in opened) return readWhole(await throughStore(opened, cache), signal);
      await opened.channel.close();
      throw new XioError("ERR_SOURCE_CHANGED", "it can no longer be read at a position");
    },
    async open(options, held) {
      if (held) return openHeld(file, held, options);
      return openContent({ opened: await reach(options.signal), location: given }, options);
    },
  };
  return file;
}

/** The one file or archive that a set consists of. */
export function keptFile(kept: Content, name: string, state: FileState, isRemote: boolean): StoredFile {
  const fetch = (): Promise<never> => Promise.reject(new TypeError("a file that is open is not fetched"));
  return {
    ...state,
    kept,
    name,
    isRemote,
    location: 0,
    path: "",
    isSmall: false,
    fetch,
    open: async () => kept,
  };
}

export function failedFile(location: number, name: string, error: unknown): StoredFile {
  const fail = (): Promise<never> => Promise.reject(error);
  const nothing = { path: "", size: 0, version: undefined, isRemote: false, isSmall: false };
  return { ...nothing, location, name, failure: { error }, fetch: fail, open: fail };
}
