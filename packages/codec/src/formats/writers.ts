import type { Writer } from "../encoders/encoder";
import { checkLevel, choose, DEFLATE_LEVELS, ZSTD_LEVELS } from "../machines/checks";
import type { Compressor, CompressorOptions } from "../machines/contracts";
import type { DeflateWrapping } from "../machines/wrapping";

async function deflating(format: DeflateWrapping): Promise<Writer> {
  const { Deflater } = await import("../machines/deflater");
  return { compressor: ({ level }) => new Deflater({ format, level }) };
}

/**
 * The name of a format that xio writes. `deflate`, or `raw`, is raw deflate: what `CompressionStream` and
 * HTTP call "deflate" is `zlib` here. `zstd` is written in its seekable format.
 */
export type WritableFormat =
  "gzip" | "zlib" | "deflate" | "raw" | "bgzf" | "zstd" | "snappy-hadoop" | "lz4-hadoop";

/** A writer's code is loaded when it is first used. */
const WRITERS: Record<WritableFormat, () => Promise<Writer>> = {
  gzip: () => deflating("gzip"),
  zlib: () => deflating("zlib"),
  deflate: () => deflating("raw"),
  raw: () => deflating("raw"),
  bgzf: async () => (await import("./bgzf/writer")).load(),
  zstd: async () => (await import("./zstd/writing/writer")).zstdWriter,
  "snappy-hadoop": async () => (await import("./hadoop/writer")).snappyWriter,
  "lz4-hadoop": async () => (await import("./hadoop/writer")).lz4Writer,
};

/** Checks the name and the level at once, and gives a function that loads the writer. */
export function writerNamed(format: string, level: number | undefined): () => Promise<Writer> {
  const load = choose("format", format, WRITERS);
  checkLevel(level, format === "zstd" ? ZSTD_LEVELS : DEFLATE_LEVELS);
  return load;
}

/** Loads a format's encoder, as a `Compressor` that runs on this thread. */
export async function createCompressor(
  format: WritableFormat,
  options: CompressorOptions = {},
): Promise<Compressor & Disposable> {
  return (await writerNamed(format, options.level)()).compressor(options);
}
