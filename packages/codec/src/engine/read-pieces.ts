import type { Channel, Source } from "@x/channel";
import { checkCount } from "@x/channel/internal";
import { countCores } from "#platform";
import { type FormatName, formatNamed } from "../formats/table";
import { type Reading, wholeReading } from "./decoder";
import { Driver } from "./driver";
import { ChannelFeed, SourceFeed } from "./feed";

/** The spans between checkpoints are gathered in buffers of their own, so larger reads would only add memory. */
const READ_FOR_SPANS = 512 * 1024;

/** A source, which stays open; or a channel, which is taken over, and the bytes already read from it. */
export type Stored = { source: Source } | { channel: Channel; head?: Uint8Array; bufferSize?: number };

export interface PieceOptions extends Partial<Omit<Reading, "parallel" | "single">> {
  /** All cores by default. */
  threads?: number;
  /** Nothing from this stored byte on is read or decoded before it is asked for. `end` by default. */
  aheadUntil?: number;
  /** Says that everything up to there will be read, so that threads start at once if that is much. */
  takesAll?: boolean;
}

/** Decodes stored bytes as pieces. Options that are undefined take their defaults. */
export async function readPieces(
  stored: Stored,
  format: FormatName,
  options: PieceOptions = {},
): Promise<Driver> {
  const threads = options.threads ?? (format === "plain" ? 1 : await countCores());
  checkCount("threads", threads, 1);
  const decoder = await formatNamed(format).load();
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const reading = wholeReading({ ...Object.fromEntries(given), parallel: threads > 1 });
  const { aheadUntil = reading.end, takesAll = false } = options;
  const feed =
    "source" in stored
      ? new SourceFeed(stored.source, aheadUntil, reading.checkpoints && READ_FOR_SPANS)
      : new ChannelFeed(stored.channel, stored.head ?? new Uint8Array(0), stored.bufferSize);
  return new Driver(feed, decoder, reading, { threads, aheadUntil, takesAll });
}
