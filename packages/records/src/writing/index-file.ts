import { type InputLocation, type Sink, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { localPath } from "#platform";
import { withFile } from "../archives/open-one";
import { INDEX_EXTENSION } from "../indexing/extension";
import type { FramingOptions, OpenOptions, ProgressOptions } from "../options";
import { writeOutput } from "./output";

/** How `indexFile` reads a file, and where the index goes. */
export interface IndexOptions extends Omit<OpenOptions, "index">, ProgressOptions, FramingOptions {
  /** A path, where only an index is replaced, or a sink, which is closed. By default `FILE.xioi` beside a local file. */
  output?: string | Sink;
}

/**
 * Writes the index of a file in one pass. It makes ranges, `skip`, `tail`, `lookup` and splits quick in
 * any file that has many blocks, and lets gzip decode on all cores. Its record numbers count the records that the options
 * describe, which by default are lines.
 *
 * @example
 * ```js
 * import { writeFileSync } from "node:fs";
 * import { gzipSync } from "node:zlib";
 * import { indexFile, open } from "@x/records";
 *
 * writeFileSync("log.gz", gzipSync("one\ntwo\n"));
 * await indexFile("log.gz"); // writes log.gz.xioi, where open() finds it
 * const file = await open("log.gz");
 * console.log((await file.info()).index.records); // 2
 * await file.close();
 * ```
 */
export async function indexFile(location: InputLocation, options: IndexOptions = {}): Promise<void> {
  const { holdsOtherData, writeIndex } = await import("./write-index");
  await withFile(location, { ...options, index: false }, async (file) => {
    file.seekable("an index");
    const path = await localPath(location);
    const output = options.output ?? (path && path + INDEX_EXTENSION);
    if (!output) {
      throw new XioError("ERR_UNSUPPORTED", "only a local file can have its index beside it", {
        remedy: remedy`name a path with ${option("output")}`,
      });
    }
    if (typeof output === "string" && (await holdsOtherData(output)))
      throw new RangeError(`${output} is not an index, and would be replaced; write to another path`);
    await writeOutput(location, output, true, (sink) => writeIndex(file, sink, options));
  });
}
