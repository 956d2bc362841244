import { type Channel, type WaitOptions, XioError } from "@x/channel";
import { guardChannel } from "@x/channel/internal";
import type { Archive, ArchiveMember } from "../contracts";
import { ArchiveLifetime } from "../members/lifetime";
import { describeMember } from "../members/names";
import type { Entry } from "./entry";
import { ForwardReader } from "./forward-reader";
import { cutOffMember, tarMember } from "./member";
import type { EndRules } from "./options";
import { type TarBytes, TarWalk } from "./walk";

const inOrderError = (problem: string): XioError =>
  new XioError("ERR_UNSUPPORTED", `${problem}, since this tar can only be read in order`);

/** A tar whose members can be read only as they pass. */
export function tarOverChannel(channel: Channel, rules: EndRules): Archive {
  const lifetime = new ArchiveLifetime(channel);
  const reader = new ForwardReader(channel);
  let isListed = false;
  /** The member that was given last, until the next is asked for. */
  let current: Entry | undefined;

  function checkCurrent(entry: Entry, options?: WaitOptions): void {
    lifetime.check(options);
    if (entry !== current)
      throw inOrderError(`${describeMember(entry.name)} can't be read after the next one is asked for`);
  }

  function contentOf(entry: Entry): Channel & AsyncDisposable {
    const end = entry.dataOffset + entry.size;
    let position = entry.dataOffset;
    return guardChannel({
      async read(into, signal) {
        lifetime.check();
        if (position === end) return null;
        checkCurrent(entry);
        const isThere = await reader.reach(position, signal);
        checkCurrent(entry);
        if (!isThere) throw cutOffMember(entry);
        const count = reader.copy(into.subarray(0, end - position), position);
        position += count;
        return count;
      },
    });
  }

  function memberOf(entry: Entry): ArchiveMember {
    let isOpened = false;
    return tarMember(entry, {
      async open(options) {
        checkCurrent(entry, options);
        if (isOpened) throw inOrderError(`${describeMember(entry.name)} can be opened only once`);
        isOpened = true;
        return contentOf(entry);
      },
    });
  }

  return {
    format: "tar",
    canSeek: false,
    async *members(options) {
      lifetime.check(options);
      if (isListed) throw inOrderError("the members can be listed only once");
      isListed = true;
      const bytes: TarBytes = {
        read(position, length) {
          lifetime.check(options);
          return reader.read(position, length, options?.signal);
        },
        size: () => reader.end,
      };
      const walk = new TarWalk(bytes, rules);
      for (current = await walk.next(); current; current = await walk.next()) {
        yield memberOf(current);
        current = undefined;
      }
      // A channel that decompresses checks its checksum only at its end.
      await reader.reach(Number.POSITIVE_INFINITY, options?.signal);
    },
    close: () => lifetime.close(),
    [Symbol.asyncDispose]: () => lifetime.close(),
  };
}
