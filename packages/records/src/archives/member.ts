// A member of an archive as an open file.
import type { ArchiveMember } from "@x/archive";
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import type { OpenFile } from "../file/open-file";
import { type Input, openDecodedInput, startsAsZip, withHead } from "../file/opening";
import type { OpenOptions } from "../options";
import { adviceForMember, holdsTar, isCompressedAgain } from "../reading/admit";
import { readHead } from "../reading/head";

export type ArchiveFormat = "zip" | "tar";

const nestedError = (format: ArchiveFormat): XioError =>
  new XioError("ERR_UNSUPPORTED", `this is a ${format} archive inside an archive, which xio does not open`, {
    remedy: remedy`unpack the outer one first, or leave this one out with ${option("exclude")}`,
  });

/** Opens the content of a member, which may be compressed itself. It must not be an archive. */
export async function openMemberInput(given: Input, options: OpenOptions): Promise<OpenFile> {
  const input = await withHead(given, options);
  const file = await openDecodedInput(input, options).catch((error) => {
    throw startsAsZip(input) ? nestedError("zip") : adviceForMember(error);
  });
  try {
    if (!options.format && (await holdsTar(file, options))) throw nestedError("tar");
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Whether what a deflated member inflates to is the data itself, and not some format again. */
export function isPlainContent(head: Uint8Array, name: string): boolean {
  try {
    return !isCompressedAgain(head, name);
  } catch {
    // It is in a format that xio knows of and does not read.
    return false;
  }
}

/** What a member is opened with. */
export interface MemberPlace {
  readonly name: string;
  readonly archive: ArchiveFormat;
  /** The archive's location, if it stands for this one member. */
  readonly location?: unknown;
}

/**
 * A deflated member is read as the gzip file that it would make, which gives it splits, ranges and checkpoints.
 * That serves only if its content is not compressed again.
 */
async function openAsGzip(
  member: ArchiveMember,
  { name, archive, location }: MemberPlace,
  options: OpenOptions,
): Promise<OpenFile | undefined> {
  if (!member.asGzip || options.format) return undefined;
  const opened = { name, source: await member.asGzip(options) };
  const file = await openMemberInput(
    { opened, location, format: "gzip", member: { archive, isWrapped: true } },
    options,
  );
  let isPlain = false;
  try {
    isPlain = isPlainContent(await readHead(file, options), name);
    return isPlain ? file : undefined;
  } finally {
    if (!isPlain) await file.close();
  }
}

/** Opens a member in the way that can do the most: as a source if it is stored, and as a channel only if it must. */
export async function openMember(
  member: ArchiveMember,
  place: MemberPlace,
  options: OpenOptions,
): Promise<OpenFile> {
  const { name, archive, location } = place;
  const { threads, signal } = options;
  const known = { location, member: { archive, isWrapped: false } };
  if (member.source)
    return openMemberInput({ ...known, opened: { name, source: await member.source({ signal }) } }, options);
  const file = await openAsGzip(member, place, options);
  if (file) return file;
  const opened = {
    name,
    size: member.size,
    channel: await member.open({ threads, signal }),
    reopen: archive === "zip" ? () => member.open({ threads }) : undefined,
    reason: `this member of a ${archive} archive can only be read in order`,
  };
  return openMemberInput({ ...known, opened }, options);
}
