import type { Channel, Source } from "@x/channel";
import { checkCount } from "@x/channel/internal";
import { countCores } from "#platform";
import { ChannelFeed } from "./engine/channel-feed";
import { type Decoder, type Reading, wholeReading } from "./engine/decoder";
import { Driver } from "./engine/driver";
import { SourceFeed } from "./engine/feed";
import { type FormatName, formatNamed } from "./formats/table";

/** The spans between checkpoints are gathered in buffers of their own, so larger reads would only add memory. */
const READ_FOR_SPANS = 512 * 1024;

/** A source, which stays open; or a channel, which is taken over, and the bytes already read from it. */
export type Stored = { source: Source } | { channel: Channel; head?: Uint8Array; bufferSize?: number };

export interface PieceOptions extends Partial<Omit<Reading, "parallel">> {
  /** All cores by default. */
  threads?: number;
  /** Nothing from this stored byte on is read or decoded before it is asked for. `end` by default. */
  aheadUntil?: number;
  /** Says that everything up to there will be read, so that threads start at once if that is much. */
  takesAll?: boolean;
  /** Uses threads from the first assignment on, however small the data is, because much more is read beside it. */
  startsThreads?: boolean;
}

/** Runs any decoder over stored bytes. Options that are undefined take their defaults. */
export function startDriver(
  stored: Stored,
  decoder: Decoder,
  { threads, ...options }: PieceOptions & { threads: number },
): Driver {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const reading = wholeReading({ ...Object.fromEntries(given), parallel: threads > 1 });
  const { aheadUntil = reading.end, takesAll = false, startsThreads = false } = options;
  const feed =
    "source" in stored
      ? new SourceFeed(stored.source, aheadUntil, reading.checkpoints && READ_FOR_SPANS)
      : new ChannelFeed(stored.channel, stored.head ?? new Uint8Array(0), stored.bufferSize);
  return new Driver(feed, decoder, reading, { threads, aheadUntil, takesAll, startsThreads });
}

/** Decodes stored bytes of a format as pieces. */
export async function readPieces(
  stored: Stored,
  format: FormatName,
  options: PieceOptions = {},
): Promise<Driver> {
  const threads = options.threads ?? (format === "plain" ? 1 : await countCores());
  checkCount("threads", threads, 1);
  return startDriver(stored, await formatNamed(format).load(), { ...options, threads });
}
