// The names and sizes of a set's files, and their sum.
import type { ArchiveMember } from "@x/archive";
import { isNamedAsArchive } from "../archives/names";
import type { InfoOptions } from "../inspecting/file-info";
import { readInfo } from "../inspecting/info";
import type { FilesOptions, SetEntry, SetInfo } from "../record-set";
import { LeftOut, MOST_NAMES_KEPT, noFileError } from "./choice";
import type { MemberWalk } from "./chooser";
import type { Part, StoredFile } from "./entry";
import { LARGEST_UNCUT } from "./layout";
import type { OpenSet } from "./open-set";
import { select } from "./splitting";
import { visitFiles, wholeParts } from "./visit";

/** A file of a set, and where it lies: it is `stored`, or a member of that. */
export interface PlacedEntry extends SetEntry {
  readonly stored: StoredFile;
  readonly member?: ArchiveMember;
}

async function* listStored(
  part: Part<StoredFile>,
  walk: MemberWalk,
): AsyncGenerator<PlacedEntry, void, void> {
  const { set, signal } = walk;
  const { entry } = part;
  const { name, size, failure, kept } = entry;
  if (failure) throw failure.error;
  if (!kept && !isNamedAsArchive(name)) return yield { name, size, stored: entry };
  const content = await set.openEntry(entry, set.statedFormat(entry), signal);
  try {
    if (content.kind === "file") return yield { name, size, stored: entry };
    const members = await (await import("./members")).openMembers(content, part, walk);
    try {
      for await (const { entry: found } of members.parts)
        yield { name: found.name, size: found.member.size, stored: entry, member: found.member };
    } finally {
      await members.close();
    }
  } finally {
    await set.release(content);
  }
}

export async function* listEntries(
  set: OpenSet,
  options: FilesOptions,
  onLeftOut?: (name: string) => void,
): AsyncGenerator<SetEntry, void, void> {
  for await (const { name, size } of listPlaces(set, options, onLeftOut)) yield { name, size };
}

export async function* listPlaces(
  set: OpenSet,
  options: FilesOptions,
  onLeftOut?: (name: string) => void,
): AsyncGenerator<PlacedEntry, void, void> {
  const { signal, end } = set.beginRead(options);
  try {
    const { choice, parts } = await select(set, options.split, signal);
    let hasMetFile = parts !== undefined;
    for await (const part of parts ?? wholeParts(set, signal)) {
      try {
        for await (const entry of listStored(part, { set, choice, signal, onLeftOut, opens: false })) {
          hasMetFile = true;
          yield entry;
        }
      } catch (error) {
        hasMetFile = true;
        set.fail(part.entry.name, error, options);
      }
    }
    if (!hasMetFile) set.fail(set.locations.nameOf(0), noFileError(choice, set.catalogue.leftOut), options);
  } finally {
    end();
  }
}

/** The last part of a name, with the one before it if that is short too: `.csv.gz`. */
const extensionOf = (name: string): string =>
  /[^/\\.]((?:\.[a-z]\w{0,7}){1,2})$/i.exec(name)?.[1].toLowerCase() ?? "";

async function sumUp(
  set: OpenSet,
  options: InfoOptions,
  leftOut: LeftOut,
): Promise<Pick<SetInfo, "files" | "extensions" | "largest">> {
  const extensions = new Map<string, number>();
  let files = 0;
  let largest: SetEntry | undefined;
  for await (const entry of listEntries(set, { signal: options.signal }, (name) => leftOut.add(name))) {
    const extension = extensionOf(entry.name);
    extensions.set(extension, (extensions.get(extension) ?? 0) + 1);
    files++;
    if ((entry.size ?? -1) > (largest?.size ?? -1)) largest = entry;
  }
  return { files, largest, extensions: Object.fromEntries([...extensions].sort((a, b) => b[1] - a[1])) };
}

async function firstFileInfo(set: OpenSet, options: InfoOptions): Promise<SetInfo["first"]> {
  for await (const { name, file } of visitFiles(set, { signal: options.signal })) {
    try {
      const info = await readInfo(file, { ...options, onProgress: undefined, scan: false });
      if (file.head?.length !== 0) return { name, ...info };
    } catch (error) {
      set.fail(name, error, options);
      break;
    }
  }
  return undefined;
}

export async function readSetInfo(set: OpenSet, options: InfoOptions): Promise<SetInfo> {
  set.checkOpen(options);
  const stored = await set.catalogue.all(options.signal);
  const total = stored.reduce((sum, { size }) => sum + (size ?? Number.NaN), 0);
  const tar = set.sole?.kept?.kind === "tar" ? set.sole.kept.file : undefined;
  const isCostly = tar?.decoded.isCompressed && !(options.scan ?? total <= LARGEST_UNCUT);
  const inArchives = new LeftOut();
  const sums = isCostly ? { extensions: {} } : await sumUp(set, options, inArchives);
  const inFolders = set.catalogue.leftOut;
  // A stream has only one read.
  const canReadAgain = !Number.isNaN(total) && !stored.some(({ failure }) => failure);
  const first =
    canReadAgain && (isCostly || ("largest" in sums && sums.largest))
      ? await firstFileInfo(set, options)
      : undefined;
  if (tar) tar.isReadAsTar = true;
  return {
    ...sums,
    ...(!Number.isNaN(total) && { size: total }),
    leftOut: {
      count: inFolders.count + inArchives.count,
      names: [...inFolders.names, ...inArchives.names].slice(0, MOST_NAMES_KEPT),
    },
    ...(first && { first }),
    ...(tar && canReadAgain && { tar: await readInfo(tar, options) }),
  };
}
