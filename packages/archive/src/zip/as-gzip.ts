import type { Channel } from "@x/channel";
import { guardChannel } from "@x/channel/internal";
import { bytesInMemory, type MemberBytes } from "../members/member-source";
import type { Expected } from "./content";

/** RFC 1952, section 2.3: the magic bytes, deflate, no flags, no time, and an unknown system. */
const GZIP_HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];
const GZIP_TRAILER = { crc: 0, size: 4, bytes: 8 };
/** A final block with the fixed codes and no data (RFC 1951, section 3.2.6). */
const EMPTY_DEFLATE = [0x03, 0x00];

/** The range `[start, end)` of one part. */
interface PartRange {
  readonly part: MemberBytes;
  readonly start: number;
  readonly end: number;
}

/** What each of `parts`, laid end to end, has of a range. */
function partRangesOf(parts: MemberBytes[], start: number, end: number): PartRange[] {
  let partStart = 0;
  return parts.flatMap((part) => {
    const range = { part, start: Math.max(0, start - partStart), end: Math.min(part.size, end - partStart) };
    partStart += part.size;
    return range.start < range.end ? [range] : [];
  });
}

/** Reads ranges in order, each through its part's own channel if it has one. */
function channelOver(ranges: PartRange[]): Channel {
  let channel: Channel | undefined;
  let done = 0;
  return guardChannel({
    async read(into, signal) {
      if (ranges.length === 0) return null;
      const { part, start, end } = ranges[0];
      const room = into.subarray(0, end - start - done);
      channel ??= part.channel?.(start, end);
      let count = await channel?.read(room, { signal });
      // Without a channel, or with one that ends early, `fill` gives the bytes or says why it can't.
      if (!count) {
        await part.fill(room, start + done, signal);
        count = room.length;
      }
      done += count;
      if (start + done === end) {
        await channel?.close();
        [channel, done] = [undefined, 0];
        ranges.shift();
      }
      return count;
    },
    close: () => channel?.close(),
  });
}

/** Deflated data as a gzip file, whose trailer makes any reader of gzip check it against the directory. */
export function framedAsGzip(deflated: MemberBytes, { crc, size }: Expected): MemberBytes {
  const trailer = new DataView(new ArrayBuffer(GZIP_TRAILER.bytes));
  trailer.setUint32(GZIP_TRAILER.crc, crc, true);
  trailer.setUint32(GZIP_TRAILER.size, size % 2 ** 32, true);
  const parts = [
    bytesInMemory(Uint8Array.from(GZIP_HEADER)),
    deflated.size > 0 ? deflated : bytesInMemory(Uint8Array.from(EMPTY_DEFLATE)),
    bytesInMemory(new Uint8Array(trailer.buffer)),
  ];
  return {
    size: parts.reduce((sum, part) => sum + part.size, 0),
    async fill(into, position, signal) {
      let filled = 0;
      for (const { part, start, end } of partRangesOf(parts, position, position + into.length)) {
        await part.fill(into.subarray(filled, filled + end - start), start, signal);
        filled += end - start;
      }
    },
    channel: deflated.channel && ((start, end) => channelOver(partRangesOf(parts, start, end))),
  };
}
