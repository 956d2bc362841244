import type { Writer } from "../encoders/encoder";
import { checkLevel, choose } from "../machines/checks";
import type { Compressor, CompressorOptions } from "../machines/contracts";
import type { DeflateWrapping } from "../machines/wrapping";

async function deflating(format: DeflateWrapping): Promise<Writer> {
  const { Deflater } = await import("../machines/deflater");
  return { compressor: ({ level }) => new Deflater({ format, level }) };
}

/**
 * The name of a format that xio writes. `deflate`, or `raw`, is raw deflate: what `CompressionStream` and
 * HTTP call "deflate" is `zlib` here.
 */
export type WritableFormat = "gzip" | "zlib" | "deflate" | "raw" | "bgzf" | "snappy-hadoop" | "lz4-hadoop";

/** A writer's code is loaded when it is first used. */
const WRITERS: Record<WritableFormat, () => Promise<Writer>> = {
  gzip: () => deflating("gzip"),
  zlib: () => deflating("zlib"),
  deflate: () => deflating("raw"),
  raw: () => deflating("raw"),
  bgzf: async () => (await import("./bgzf/writer")).load(),
  "snappy-hadoop": async () => (await import("./hadoop/writer")).snappyWriter,
  "lz4-hadoop": async () => (await import("./hadoop/writer")).lz4Writer,
};

/** Checks the name at once, and gives a function that loads the writer. */
export const writerNamed = (format: string): (() => Promise<Writer>) => choose("format", format, WRITERS);

/** Loads a format's encoder, as a `Compressor` that runs on this thread. */
export async function createCompressor(
  format: WritableFormat,
  options: CompressorOptions = {},
): Promise<Compressor & Disposable> {
  checkLevel(options.level);
  return (await writerNamed(format)()).compressor(options);
}
