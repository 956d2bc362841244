import type { Channel, Source, XioError } from "@x/channel";
import { isDamage } from "@x/channel/internal";
import type { FormatName } from "@x/codec";
import { openDecoded } from "@x/codec/internal";
import { crc32 } from "@x/codec/internal/crc32";
import { type Chunks, channelOfChunks, chunksOfDecoded, chunksOfSource } from "../members/chunks";
import { throwExplained } from "../members/faults";
import type { ArchiveLifetime } from "../members/lifetime";
import { describeMember } from "../members/names";
import { corruptZip } from "./fields";

/** What the directory says of a member's content. */
export interface Expected {
  readonly name: string;
  readonly size: number;
  readonly crc: number;
}

export const wrongCrcError = (name: string): XioError =>
  corruptZip(`the CRC of ${describeMember(name)} is wrong`);

export const wrongSizeError = ({ name, size }: Expected, found: string): XioError =>
  corruptZip(`${describeMember(name)} should have ${size} bytes, but has ${found}`);

/** Passes on at most the stated number of bytes, and only then throws if they are not as stated. */
async function* checked(chunks: Chunks, expected: Expected): Chunks {
  const { name, size, crc } = expected;
  let [foundSize, foundCrc] = [0, 0];
  try {
    for await (const chunk of chunks) {
      const bytes = chunk.subarray(0, size - foundSize);
      foundCrc = crc32(bytes, foundCrc);
      foundSize += chunk.length;
      yield bytes;
      if (foundSize > size) break;
    }
  } catch (cause) {
    if (!isDamage(cause)) throw cause;
    throw corruptZip(`in ${describeMember(name)}, ${(cause as Error).message}`, { cause });
  }
  if (foundSize !== size) throw wrongSizeError(expected, foundSize > size ? "more" : `only ${foundSize}`);
  if (foundCrc !== crc) throw wrongCrcError(name);
}

/** The checked content of a member, from its stored data, which is closed with the result. */
export async function openContent(
  stored: Source,
  expected: Expected,
  { format, threads, lifetime }: { format: FormatName; threads?: number; lifetime: ArchiveLifetime },
): Promise<Channel & AsyncDisposable> {
  // A right CRC proves the content, so the source is asked whether it has changed only to explain a fault.
  const data: Source = { ...stored, assertUnchanged: undefined };
  async function* explained(chunks: Chunks): Chunks {
    try {
      yield* checked(chunks, expected);
    } catch (error) {
      await throwExplained(error, stored);
    }
  }

  // Some writers store no data at all for an empty member, whatever its method.
  if (format === "plain" || data.size === 0)
    return channelOfChunks(explained(chunksOfSource(data)), data, lifetime);
  // The size and the CRC show whether the content is whole, so padding after it does no harm.
  const file = await openDecoded(data, { format, threads, trailing: "ignore" });
  return channelOfChunks(explained(chunksOfDecoded(file)), file, lifetime);
}
