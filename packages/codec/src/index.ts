export { createDecompressor } from "./create-decompressor";
export type {
  BlocksOptions,
  CheckpointStore,
  Checks,
  DecodedFile,
  DecodedFileOptions,
  DecodedPiece,
  DecodingOptions,
  DecodingProgress,
  FileCosts,
  Reach,
  ScannedPiece,
} from "./decoded/contract";
export { openDecoded } from "./decoded/open-decoded";
export type { Checkpoint } from "./engine/decoder";
export { detectFormat } from "./formats/detect";
export type { ReadableFormat } from "./formats/readable";
export { FORMAT_NAMES, type FormatName } from "./formats/table";
export { createCompressor, type WritableFormat } from "./formats/writers";
export type { Compressor, CompressorOptions, Decompressor } from "./machines/contracts";
export { Deflater, type DeflaterOptions } from "./machines/deflater";
export { Inflater, type InflaterOptions } from "./machines/inflater";
export type { DeflateWrapping } from "./machines/wrapping";
export { type ReadBlocksOptions, readBlocks } from "./read-blocks";
export { type CompressingOptions, type CompressingSink, compressing } from "./streams/compressing";
export { type DecompressingOptions, decompressing } from "./streams/decompressing";
export { type CompressOptions, compress, type DecompressOptions, decompress } from "./streams/one-call";
export { compressionStream, decompressionStream } from "./streams/transforms";
