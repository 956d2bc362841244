import type { Source, WaitOptions } from "@x/channel";
import type { Archive, ArchiveMember } from "../contracts";
import { LARGEST_SMALL_MEMBER } from "../limits";
import { type Chunks, channelOfChunks, chunksOfSource } from "../members/chunks";
import { throwExplained } from "../members/faults";
import { ArchiveLifetime } from "../members/lifetime";
import { bytesInMemory, bytesInSource, memberSource } from "../members/member-source";
import type { Entry } from "./entry";
import { cutOffMember, tarMember } from "./member";
import type { EndRules } from "./options";
import { type TarBytes, TarWalk } from "./walk";
import { Windows } from "./windows";

async function* contentOf(entry: Entry, data: Source): Chunks {
  yield* chunksOfSource(data);
  if (data.size < entry.size) throw cutOffMember(entry);
}

/** A tar whose members can be read in any order. */
export function tarOverSource(source: Source, rules: EndRules): Archive {
  const lifetime = new ArchiveLifetime(source);
  const windows = lifetime.adopt(new Windows(source));

  /** As much of a member's content as the source has. */
  async function openData(entry: Entry, options?: WaitOptions): Promise<Source & AsyncDisposable> {
    lifetime.check(options);
    const { name, offset, dataOffset } = entry;
    const size = Math.min(entry.size, source.size - dataOffset);
    // A small member is copied, so that it does not keep a whole window in memory.
    const bytes =
      size <= LARGEST_SMALL_MEMBER
        ? bytesInMemory((await windows.read(dataOffset, size, options?.signal)).slice())
        : bytesInSource(source, dataOffset, size);
    return memberSource({ source, lifetime }, { name, key: `${offset}-member` }, bytes);
  }

  function memberOf(entry: Entry): ArchiveMember {
    const isWhole = entry.dataOffset + entry.size <= source.size;
    return tarMember(entry, {
      async open(options) {
        const data = await openData(entry, options);
        return channelOfChunks(contentOf(entry, data), data, lifetime);
      },
      source: isWhole ? (options) => openData(entry, options) : undefined,
    });
  }

  return {
    format: "tar",
    canSeek: true,
    async *members(options) {
      const bytes: TarBytes = {
        read(position, length) {
          lifetime.check(options);
          return windows.read(position, length, options?.signal);
        },
        size: () => source.size,
      };
      const walk = new TarWalk(bytes, rules);
      try {
        for (let entry = await walk.next(); entry; entry = await walk.next()) yield memberOf(entry);
      } catch (error) {
        await throwExplained(error, source);
      }
      await source.assertUnchanged?.();
    },
    close: () => lifetime.close(),
    [Symbol.asyncDispose]: () => lifetime.close(),
  };
}
