import { checkBytes, checkChannel, checkCount } from "../arguments";
import type { Channel } from "../contracts";
import { betweenBoundaries } from "./between-boundaries";
import { BlockChannel, type PieceReader } from "./block-channel";
import { delimiterBoundary, LINE_END_BOUNDARY } from "./boundary";

const PIECE_BYTES = 65536;

/** Where `limitByDelimiter` starts and ends a channel. */
export interface DelimiterLimitOptions {
  /** The search for the last delimiter starts at the first block in or after this stored byte. */
  end: number;
  /** The record end. Without it LF, CRLF and CR each end a record. */
  delimiter?: string | Uint8Array;
  /** Starts just after the first delimiter, which is where the channel limited before this one ends. */
  skipFirst?: boolean;
  /** For a channel without blocks, the position of its first byte. 0 by default. */
  position?: number;
}

/** Each byte of a plain channel is a block, so its pieces are cut at `end`. */
function plainPieces(channel: Channel, start: number, end: number): PieceReader {
  checkChannel(channel);
  const buffer = new Uint8Array(PIECE_BYTES);
  let position = start;
  return {
    async next(options) {
      const block = position;
      const count = await channel.read(buffer.subarray(0, block < end ? end - block : undefined), options);
      position += count ?? 0;
      return count === null ? null : { bytes: buffer.subarray(0, count), block };
    },
    close: () => channel.close(),
  };
}

/**
 * A channel that ends just after the first delimiter past a position, or with blocks, past the end of
 * the block that holds it. Of a delimiter that can overlap itself it takes the first match that no
 * earlier match could overlap, so neighbours that are cut this way hold each record exactly once.
 * The result counts its `bytesRead`, and closes `channel`.
 */
export function limitByDelimiter(
  channel: Channel | PieceReader,
  options: DelimiterLimitOptions,
): BlockChannel {
  const { end, skipFirst = false, position = 0 } = options;
  const delimiter =
    typeof options.delimiter === "string" ? new TextEncoder().encode(options.delimiter) : options.delimiter;
  if (end !== Number.POSITIVE_INFINITY) checkCount("end", end);
  checkCount("position", position);
  if (delimiter !== undefined) checkBytes("A delimiter that is not a string", delimiter);
  if (delimiter?.length === 0) throw new RangeError("The delimiter must not be empty");
  const pieces = "next" in channel ? channel : plainPieces(channel, position, end);
  const rule = delimiter ? delimiterBoundary(delimiter) : LINE_END_BOUNDARY;
  return new BlockChannel(betweenBoundaries(pieces, rule, { end, skipFirst }));
}
