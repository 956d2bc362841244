import type { ByteRange } from "@x/channel";
import { betweenBoundaries } from "@x/channel/internal";
import type { DecodedPiece, DecodingOptions } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";
import type { RecordFormat } from "../record-formats/record-format";

/** Decoded bytes, each piece lent until the next is asked for. Leaving the loop frees the reader. */
export type Pieces = AsyncGenerator<{ readonly bytes: Uint8Array }, void, void>;

/** What a read's options mean for decoding. A read with a limit may want no more than its first records. */
export const decodingFor = ({ signal, onProgress, limit }: ReadOptions): DecodingOptions => ({
  signal,
  onProgress,
  takes: limit === undefined ? "all" : "some",
});

/** The decoded bytes of a split: from the record boundary for `start` to the one for `end`. */
export async function* splitPieces(
  { decoded }: OpenFile,
  { start, end }: ByteRange,
  format: RecordFormat,
  options: DecodingOptions,
): AsyncGenerator<DecodedPiece, void, void> {
  if (start === end) return options.onProgress?.({ stored: 0, total: 0, decoded: 0 });
  const bounds = { end: end === decoded.storedSize ? Number.POSITIVE_INFINITY : end, skipFirst: start > 0 };
  yield* decoded.blocks({
    ...options,
    start,
    end,
    trim: (all) => betweenBoundaries(all, format.boundary, bounds),
  });
}
