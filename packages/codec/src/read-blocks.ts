import { BlockChannel, type Channel, type Source, type WaitOptions, XioError } from "@x/channel";
import { checkChannel, checkCount, refuseOpenFile } from "@x/channel/internal";
import { detectFormat, readChannelHead, readSourceHead } from "./formats/detect";
import type { FormatName } from "./formats/table";
import { readPieces } from "./read-pieces";

/** Which blocks `readBlocks` reads, and how. */
export interface ReadBlocksOptions extends WaitOptions {
  /** Found from the first bytes by default. */
  format?: FormatName;
  /** Starts at the first block that starts in or after this stored byte. It needs a source. */
  start?: number;
  /**
   * Where a split ends, for `limitByDelimiter`. Reading goes on past it, without reading ahead, and
   * fails with `ERR_CORRUPT` unless it arrives at the block where a read from `end` would start.
   */
  end?: number;
  /** All cores by default. Small inputs start no thread. */
  threads?: number;
  /** Whether foreign bytes after the last stream are an error, as they are by default. */
  trailing?: "error" | "ignore";
}

/** Decodes any format block by block. Closing the result closes a channel; a source stays open. */
export async function readBlocks(
  input: Source | Channel,
  options: ReadBlocksOptions = {},
): Promise<BlockChannel> {
  const { start = 0, threads, trailing } = options;
  checkCount("start", start);
  if (options.end !== undefined) checkCount("end", options.end, start);
  const common = { threads, trailing, everyBlock: true };
  if ("readAt" in input) {
    refuseOpenFile(input);
    const format = options.format ?? detectFormat(await readSourceHead(input, options), input.name);
    const end = options.end !== undefined && options.end < input.size ? options.end : undefined;
    return new BlockChannel(await readPieces({ source: input }, format, { ...common, start, end }));
  }
  checkChannel(input);
  try {
    if (start > 0 || options.end !== undefined) {
      throw new XioError("ERR_UNSUPPORTED", "start and end need a source that can seek, not a channel");
    }
    const { head, rest } = await readChannelHead(input, options);
    return new BlockChannel(
      await readPieces({ channel: rest, head }, options.format ?? detectFormat(head), common),
    );
  } catch (error) {
    await input.close();
    throw error;
  }
}
