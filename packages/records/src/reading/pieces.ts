import type { ByteRange } from "@x/channel";
import { betweenBoundaries } from "@x/channel/internal";
import type { DecodedPiece, DecodingOptions } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import type { LineFormat } from "../record-formats/lines/line-format";

/** Decoded bytes, each piece lent until the next is asked for. Leaving the loop frees the reader. */
export type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

/** What a read's options mean for decoding. A read with a limit may want no more than its first records. */
export const decodingFor = ({ signal, onProgress, limit }: ReadOptions): DecodingOptions => ({
  signal,
  onProgress,
  takes: limit === undefined ? "all" : "some",
});

/** All the decoded bytes. */
export const wholePieces = (file: OpenFile, options: DecodingOptions): Pieces =>
  file.streamRead.take(options) ?? file.decoded.blocks(options);

/** The decoded bytes of a split of lines: from the record boundary for `start` to the one for `end`. */
export async function* splitPieces(
  { decoded }: OpenFile,
  { start, end }: ByteRange,
  format: LineFormat,
  options: DecodingOptions,
): AsyncGenerator<DecodedPiece, void, void> {
  if (start === end) return;
  const bounds = { end: end === decoded.storedSize ? Number.POSITIVE_INFINITY : end, skipFirst: start > 0 };
  yield* decoded.blocks({
    ...options,
    start,
    end,
    trim: (all) => betweenBoundaries(all, format.boundary, bounds),
  });
}
