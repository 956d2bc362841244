import { type ReadableFormat, tableName } from "./formats/readable";
import { formatNamed } from "./formats/table";
import type { Decompressor } from "./machines/contracts";
import { DecoderMachine } from "./machines/decoder-machine";

/**
 * Loads the decoder that xio reads a format with, as a `Decompressor` that runs on this thread. It is
 * finished after one stream, member, frame or Hadoop block, and takes no preset dictionary.
 */
export async function createDecompressor(
  format: Exclude<ReadableFormat, "plain" | "brotli">,
): Promise<Decompressor & Disposable> {
  const name = tableName(format);
  if (name === "plain")
    throw new RangeError("plain bytes have no decompressor, since nothing marks their end");
  if (name === "brotli")
    throw new RangeError(
      "Brotli has no decompressor, since the runtime decodes it asynchronously; use decompressing()",
    );
  return new DecoderMachine(name, await formatNamed(name).load());
}
