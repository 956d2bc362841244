// Opens one file of a set by its place in the listing, so that it can be read any number of times and anywhere.
import { type ArchiveMember, openTar } from "@x/archive";
import { type WaitOptions, XioError } from "@x/channel";
import { guardSource } from "@x/channel/internal";
import type { Content } from "../archives/content";
import { TAR_BLOCK_BYTES } from "../archives/content";
import { openMember } from "../archives/member";
import type { OpenFile } from "../file/open-file";
import type { MemberWalk } from "./chooser";
import type { PlacedEntry } from "./listing";
import { openMembers } from "./members";
import type { OpenSet } from "./open-set";
import { isPlainTar } from "./tar-members";

export { listPlaces } from "./listing";

const goneError = (): XioError =>
  new XioError("ERR_SOURCE_CHANGED", "the archive has changed since it was listed");

/**
 * A member of a compressed tar can be read only once, as the listing passes it. Here its header and data are taken
 * for a plain tar of their own, whose bytes are decoded when they are read, from the nearest checkpoint.
 */
async function openInCompressedTar(
  tar: OpenFile,
  { name }: PlacedEntry,
  { offset, dataOffset = offset, storedSize }: ArchiveMember,
  { set, signal }: MemberWalk,
): Promise<Content> {
  tar.seekable("picking a member of a tar");
  const source = guardSource({
    size: dataOffset - offset + Math.ceil(storedSize / TAR_BLOCK_BYTES) * TAR_BLOCK_BYTES,
    async fill(into, position, signal) {
      if ((await tar.decoded.readAt(into, offset + position, { signal })) < into.length)
        throw new XioError("ERR_TRUNCATED", "the tar ends inside this member");
    },
  });
  for await (const member of (await openTar(source, { signal })).members({ signal })) {
    const file = await openMember(member, { name, archive: "tar" }, set.optionsFor(name, signal));
    return { kind: "file", file };
  }
  throw goneError();
}

async function openInArchive(archive: Content, place: PlacedEntry, walk: MemberWalk): Promise<Content> {
  const { name, stored, member } = place;
  if (!member) throw new XioError("ERR_UNSUPPORTED", "this file is an archive; open it by itself");
  if (archive.kind === "tar" && !isPlainTar(archive.file))
    return openInCompressedTar(archive.file, place, member, walk);
  // These members hold nothing of their own, and are usable as long as the archive is open.
  for await (const { entry } of (await openMembers(archive, { entry: stored }, walk)).parts)
    if (entry.member.offset === member.offset) return entry.open(walk.set.optionsFor(name, walk.signal));
  throw goneError();
}

/** The file, and what closes it together with the archive that it lies in. `signal` covers the opening alone. */
export async function openPlace(
  set: OpenSet,
  place: PlacedEntry,
  options: WaitOptions,
): Promise<{ file: OpenFile; close(): Promise<void> }> {
  const { stored } = place;
  const { signal = new AbortController().signal } = options;
  const opened: Content[] = [];
  async function close(): Promise<void> {
    for (const content of opened.splice(0).reverse()) await set.release(content);
  }
  try {
    let content = await set.openEntry(stored, set.statedFormat(stored), signal);
    opened.push(content);
    if (content.kind !== "file") {
      const walk = { set, choice: set.choice, signal, opens: false };
      content = await set.adopt(await openInArchive(content, place, walk));
      opened.push(content);
    }
    return { file: (content as Content & { kind: "file" }).file, close };
  } catch (error) {
    await close();
    throw error;
  }
}
