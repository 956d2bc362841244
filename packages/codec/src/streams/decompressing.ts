import type { Channel } from "@x/channel";
import { checkChannel, checkCount, chunkChannel, closedError } from "@x/channel/internal";
import type { Driver } from "../engine/driver";
import { detectFormat, readChannelHead } from "../formats/detect";
import { type ReadableFormat, tableName } from "../formats/readable";
import { choose } from "../machines/checks";
import type { Decompressor } from "../machines/contracts";
import { readPieces } from "../read-pieces";
import { DEFAULT_BUFFER_SIZE } from "./buffer-size";
import { decompressorChannel } from "./decompressor-channel";

/** How `decompressing` reads its channel. */
export interface DecompressingOptions {
  /**
   * A format's name; or a decompressor, which is reset for each stream and closed at the end. By default
   * it is found from the first bytes, and data in no known format passes through as it is.
   */
  format?: ReadableFormat | Decompressor;
  /** The size of each read of the inner channel; 64 KiB by default. */
  bufferSize?: number;
  /** For formats with independent blocks; all cores by default. Small inputs start no thread. */
  threads?: number;
  /** Whether foreign bytes after the last stream are an error, as they are by default. Not for a decompressor. */
  trailing?: "error" | "ignore";
  /** The preset dictionary of each stream. It needs a decompressor as `format`, such as an `Inflater`. */
  dictionary?: Uint8Array;
}

/**
 * Decodes `channel`, with every stream in it. All that comes before a fault is delivered before the
 * error. Closing the result closes `channel`.
 *
 * @example
 * ```js
 * import { gzipSync } from "node:zlib";
 * import { openChannel } from "@x/channel";
 * import { decompressing } from "@x/codec";
 *
 * const channel = decompressing(await openChannel(gzipSync("hello")));
 * console.log(await channel.read(new Uint8Array(100))); // 5
 * await channel.close();
 * ```
 */
export function decompressing(
  channel: Channel,
  options: DecompressingOptions = {},
): Channel & AsyncDisposable {
  const { format, bufferSize = DEFAULT_BUFFER_SIZE, threads, trailing = "error", dictionary } = options;
  checkChannel(channel);
  checkCount("bufferSize", bufferSize, 1);
  if (threads !== undefined) checkCount("threads", threads, 1);
  choose("trailing", trailing, { error: true, ignore: true });
  if (typeof format === "object") {
    if (trailing === "ignore") throw new TypeError('trailing: "ignore" needs the name of a format');
    return decompressorChannel(channel, format, { bufferSize, dictionary });
  }
  if (dictionary) throw new TypeError("dictionary needs a decompressor as format, such as new Inflater()");
  const name = format === undefined ? undefined : tableName(format);
  let driver: Driver | undefined;
  let closed = false;

  async function start(): Promise<Driver> {
    const { head, rest } = name
      ? { head: new Uint8Array(0), rest: channel }
      : await readChannelHead(channel, { bufferSize });
    const stored = { channel: rest, head, bufferSize };
    return readPieces(stored, name ?? detectFormat(head), { threads, trailing });
  }

  return chunkChannel({
    async next() {
      driver ??= await start();
      if (closed) throw closedError("The channel");
      return (await driver.next())?.bytes ?? null;
    },
    close() {
      closed = true;
      return (driver ?? channel).close();
    },
  });
}
