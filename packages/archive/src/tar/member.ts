import type { XioError } from "@x/channel";
import { checkDecodingOptions } from "@x/codec/internal";
import type { ArchiveMember } from "../contracts";
import { unsupportedMember } from "../members/faults";
import { describeMember } from "../members/names";
import type { Entry } from "./entry";
import { cutOffTar } from "./header";

export const cutOffMember = ({ name }: Entry): XioError => cutOffTar(`in ${describeMember(name)}`);

/** A member whose content, if it can be read at all, is read in these ways. */
export function tarMember(
  entry: Entry,
  { open, source }: Pick<ArchiveMember, "open" | "source">,
): ArchiveMember {
  const { unreadableAs, ...facts } = entry;
  const member: ArchiveMember = {
    ...facts,
    async open({ threads, signal } = {}) {
      checkDecodingOptions({ threads });
      if (!unreadableAs) return open({ signal });
      throw unsupportedMember(entry.name, unreadableAs);
    },
  };
  if (source && !unreadableAs) member.source = source;
  return member;
}
