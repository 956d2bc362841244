import type { InputLocation, Sink } from "@x/channel";
import type { WritableFormat } from "@x/codec";
import { compressing } from "@x/codec/internal";
import { withStored } from "./file/open-stored";
import { writeOutput } from "./file/output";
import { formatExpectedOf } from "./inspecting/extensions";
import type { OpenOptions, ProgressOptions } from "./options";
import { decodePieces } from "./reading/pieces";

/** How `packFile` reads its input, and what it writes. */
export interface PackOptions extends OpenOptions, ProgressOptions {
  /** The format to write: BGZF by default, which any gzip reader reads and xio can split and seek. */
  to?: WritableFormat;
  /** From 0, fastest, to 9, smallest: 6 by default. */
  level?: number;
  /** Replaces a file at the output path, unless that is the input. */
  overwrite?: boolean;
}

/** Rewrites any input in a seekable format. A failure or an abort leaves no file behind; a sink is closed. */
export async function packFile(
  location: InputLocation,
  output: string | Sink,
  options: PackOptions = {},
): Promise<void> {
  const { to: format = "bgzf", level, threads, overwrite = false } = options;
  const expected = typeof output === "string" && !options.to && formatExpectedOf(output);
  if (expected && expected !== "gzip") {
    throw new RangeError(
      `${output} is named as ${expected} but would hold BGZF; end the name in .gz, or choose a format with --to (to)`,
    );
  }
  await withStored(location, options, (file) => {
    const copy = async (sink: Sink): Promise<void> => {
      for await (const { bytes } of decodePieces(file, {}, options)) await sink.write(bytes);
    };
    return writeOutput(location, output, overwrite, copy, (sink) =>
      compressing(sink, { format, level, threads }),
    );
  });
}
