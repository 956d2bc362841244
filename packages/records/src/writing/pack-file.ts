import type { InputLocation, Sink } from "@x/channel";
import { errorWithRemedy, option, remedy } from "@x/channel/internal";
import type { WritableFormat } from "@x/codec";
import { compressionNamedBy, loadCompressing, SEEKABLE_FORMATS } from "@x/codec/internal";
import { withFile } from "../archives/open-one";
import type { OpenOptions, ProgressOptions } from "../options";
import { writeOutput } from "./output";

/** How `packFile` reads its input, and what it writes. */
export interface PackOptions extends OpenOptions, ProgressOptions {
  /**
   * The format to write. By default it is seekable zstd for a path that ends in `.zst`, and otherwise BGZF, which
   * any gzip reader reads. xio can split and seek in both.
   */
  to?: WritableFormat;
  /** From 0, fastest, to 9, smallest: 6 by default. For zstd up to 19: 3 by default. */
  level?: number;
  /** Replaces a file at the output path, unless that is the input. */
  overwrite?: boolean;
}

function formatForPath(path: string): WritableFormat {
  const named = compressionNamedBy(path);
  const format = named === undefined ? "bgzf" : SEEKABLE_FORMATS[named];
  if (format) return format;
  const advice = remedy`end the name in .gz or .zst, or choose a format with ${option("to")}`;
  throw errorWithRemedy(RangeError, `${path} is named as ${named} but would hold BGZF`, advice);
}

/**
 * Rewrites any input in a seekable format. A failure or an abort leaves no file behind; a sink is closed.
 *
 * @example
 * ```js
 * import { packFile, verifyFile } from "@x/records";
 *
 * await packFile(new TextEncoder().encode("one\ntwo\n"), "packed.gz");
 * console.log((await verifyFile("packed.gz")).format); // bgzf
 * ```
 */
export async function packFile(
  location: InputLocation,
  output: string | Sink,
  options: PackOptions = {},
): Promise<void> {
  const { level, threads, overwrite = false, signal, onProgress } = options;
  const format = options.to ?? (typeof output === "string" ? formatForPath(output) : "bgzf");
  const compressing = await loadCompressing();
  await withFile(location, options, (file) => {
    const copy = async (sink: Sink): Promise<void> => {
      for await (const { bytes } of file.decoded.blocks({ signal, onProgress })) await sink.write(bytes);
    };
    return writeOutput(location, output, overwrite, copy, (sink) =>
      compressing(sink, { format, level, threads }),
    );
  });
}
