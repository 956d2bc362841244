// A member of an archive as an entry of a set.
import type { ArchiveMember } from "@x/archive";
import { type Channel, readFully, type WaitOptions } from "@x/channel";
import { chunkChannel } from "@x/channel/internal";
import type { Content } from "../archives/content";
import { type MemberPlace, openMember, openMemberInput } from "../archives/member";
import type { Input } from "../file/opening";
import type { OpenOptions } from "../options";
import { type Entry, inMemory, isSmall } from "./entry";

export interface MemberEntry extends Entry {
  readonly member: ArchiveMember;
}

/** The content, or as much of it as came before a failure. */
async function readContent(
  member: ArchiveMember,
  options: WaitOptions,
): Promise<{ bytes: Uint8Array; failure?: { error: unknown } }> {
  // One byte more, so that the last read comes to the end, where the checks are made.
  const buffer = new Uint8Array(member.size + 1);
  let channel: Channel | undefined;
  let length = 0;
  try {
    channel = await member.open({ threads: 1, signal: options.signal });
    for (
      let count: number | null = 0;
      count !== null;
      count = await channel.read(buffer.subarray(length), options)
    )
      length += count;
    return { bytes: buffer.subarray(0, length) };
  } catch (error) {
    return { bytes: buffer.subarray(0, length), failure: { error } };
  } finally {
    await channel?.close();
  }
}

async function asContent(
  input: Omit<Input, "member">,
  place: MemberPlace,
  options: OpenOptions,
  isWrapped = false,
): Promise<Content> {
  const member = { archive: place.archive, isWrapped };
  return { kind: "file", file: await openMemberInput({ ...input, member }, options) };
}

/** For a member of an archive that can seek. */
export function memberEntry(member: ArchiveMember, place: MemberPlace, isRemote: boolean): MemberEntry {
  const asSource = (member.source ?? member.asGzip)?.bind(member);
  return {
    member,
    name: place.name,
    size: member.storedSize,
    isSmall: isSmall(asSource ? member.storedSize : member.size, isRemote),
    wrapping: member.asGzip && "gzip",
    async fetch(signal) {
      if (!asSource) {
        const { bytes, failure } = await readContent(member, { signal });
        if (failure) throw failure.error;
        return bytes;
      }
      const source = await asSource({ signal });
      const bytes = new Uint8Array(source.size);
      await readFully(source, bytes, 0, { signal }).finally(() => source.close());
      return bytes;
    },
    async open(options, held) {
      // A deflated member that could not be inflated ahead is damaged or large, and is read in the ordinary way.
      if (!held || (held.isWrapped && !held.whole))
        return { kind: "file", file: await openMember(member, place, options) };
      const { stored, format, whole, isWrapped } = held;
      return asContent({ opened: inMemory(place.name, stored), format, whole }, place, options, isWrapped);
    },
  };
}

/** Gives the bytes, and then fails. */
function failingAfter(bytes: Uint8Array, error: unknown): Channel & AsyncDisposable {
  const chunks = [bytes];
  return chunkChannel({ next: async () => chunks.shift() ?? Promise.reject(error), close() {} });
}

/** For a member of a stream. A small one is read at once, so that the stream can go on to the next. */
export async function streamedEntry(
  member: ArchiveMember,
  place: MemberPlace,
  signal: AbortSignal,
): Promise<MemberEntry> {
  const entry = memberEntry(member, place, false);
  if (!entry.isSmall) return { ...entry, holdsUpNext: true };
  const { bytes, failure } = await readContent(member, { signal });
  if (!failure) return { ...entry, fetch: async () => bytes };
  const opened = { name: place.name, channel: failingAfter(bytes, failure.error) };
  return { ...entry, isSmall: false, open: (options) => asContent({ opened }, place, options) };
}
