import type { Source, WaitOptions } from "@x/channel";
import { checkDecodingOptions } from "@x/codec/internal";
import type { ArchiveMember } from "../contracts";
import { memberSource, type SeekableArchive } from "../members/member-source";
import { framedAsGzip } from "./as-gzip";
import { openContent, wrongSizeError } from "./content";
import { withCrcWatch } from "./crc-watch";
import type { PlacedEntry } from "./directory";
import { memberKindOf, modifiedOf, nameOf } from "./metadata";
import { formatOf, unreadableError } from "./methods";
import { openStoredData } from "./stored-data";

export function zipMember(archive: SeekableArchive, placed: PlacedEntry): ArchiveMember {
  const { entry, start: offset } = placed;
  const { size, storedSize, crc } = entry;
  const name = nameOf(entry);
  const format = formatOf(entry);
  const expected = { name, size, crc };

  const member: ArchiveMember = {
    name,
    kind: memberKindOf(entry, name),
    size,
    storedSize,
    offset,
    modified: modifiedOf(entry),
    async open({ threads, signal } = {}) {
      checkDecodingOptions({ threads });
      if (!format) throw unreadableError(entry, name);
      const data = await openStoredData(archive, placed, name, { signal });
      const stored = memberSource(archive, { name, key: `${offset}-stored` }, data);
      return openContent(stored, expected, { format, threads, lifetime: archive.lifetime });
    },
  };

  async function source(options?: WaitOptions): Promise<Source & AsyncDisposable> {
    if (size !== storedSize) throw wrongSizeError(expected, String(storedSize));
    const data = await openStoredData(archive, placed, name, options);
    return memberSource(archive, { name, key: `${offset}-member` }, withCrcWatch(data, expected));
  }

  async function asGzip(options?: WaitOptions): Promise<Source & AsyncDisposable> {
    const data = await openStoredData(archive, placed, name, options);
    return memberSource(archive, { name: `${name}.gz`, key: `${offset}-gzip` }, framedAsGzip(data, expected));
  }

  if (format === "plain") member.source = source;
  if (format === "deflate") member.asGzip = asGzip;
  return member;
}
