import type { DecodingOptions } from "@x/codec";
import type { OpenFile } from "../file/open-file";
import type { ReadOptions } from "../options";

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
