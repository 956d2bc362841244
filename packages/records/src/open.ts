import { type InputLocation, XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import { openFile } from "./archives/open-one";
import { putBehind } from "./file/behind";
import type { OpenFile } from "./file/open-file";
import { countMatches, matchBatches, matchingLines } from "./grep/lazy";
import { INDEX_EXTENSION } from "./indexing/extension";
import type { OpenOptions, RowOptions } from "./options";
import { readBatches } from "./reading/batches";
import {
  allStrings,
  batched,
  copies,
  iterable,
  oneByOne,
  recordBatches,
  stringBatches,
} from "./reading/forms";
import { readBytes, readHeader, writeBytes, writeLines } from "./reading/lazy";
import type { RecordFile } from "./record-file";
import { betweenBatches, lookupBatches, tailBatches } from "./seeking/lazy";
import { rowBatches, valueBatches } from "./values/lazy";

/** The public face of an open file. */
export function recordFile(file: OpenFile): RecordFile {
  const { decoded } = file;
  const face: RecordFile = {
    format: file.format,
    size: decoded.storedSize,
    lines: (options = {}) => oneByOne(() => stringBatches(readBatches(file, options)), options.signal),
    batches: (options = {}) => iterable(() => stringBatches(readBatches(file, options))),
    records: (options = {}) => iterable(() => recordBatches(readBatches(file, options, { offsets: true }))),
    rows: ((options: RowOptions = {}) =>
      batched(() => rowBatches(file, options), options.signal)) as RecordFile["rows"],
    json: ((options = {}) =>
      batched(() => valueBatches(file, options), options.signal)) as RecordFile["json"],
    header: (options = {}) => readHeader(file, options),
    bytes: (options = {}) => iterable(() => copies(readBytes(file, options))),
    count: async (options = {}) => (await import("./count")).countFile(file, options),
    writeBytes: (sink, options = {}) => writeBytes(file, sink, options),
    writeLines: (sink, options = {}) => writeLines(file, sink, options),
    async splits(plan, options) {
      const { source, fingerprinter } = file.seekable("splitting");
      const { planRanges, SPLIT_VERSION } = await import("./splits/split");
      const ranges = planRanges(source.size, plan);
      const fingerprint = await fingerprinter.make(options);
      return ranges.map((range) => ({ version: SPLIT_VERSION, ...range, file: fingerprint }));
    },
    async readAt(into, position, options) {
      file.seekable("reading at a position");
      return decoded.readAt(into, position, options);
    },
    async source(options) {
      file.seekable("reading at a position");
      return decoded.source(options);
    },
    tail: (count, options = {}) => allStrings(tailBatches(file, count, options)),
    lookup: (prefix, options = {}) =>
      oneByOne(() => stringBatches(lookupBatches(file, prefix, options)), options.signal),
    between: (options) => oneByOne(() => stringBatches(betweenBatches(file, options)), options?.signal),
    grep: (pattern, options = {}) => oneByOne(() => matchingLines(file, pattern, options), options.signal),
    matches: (pattern, options = {}) => iterable(() => matchBatches(file, pattern, options)),
    countMatches: (pattern, options = {}) => countMatches(file, pattern, options),
    info: async (options = {}) => (await import("./inspecting/info")).readInfo(file, options),
    close: () => file.close(),
    [Symbol.asyncDispose]: () => file.close(),
  };
  return putBehind(face, file);
}

/** A pattern such as logs/* takes in the indexes too, whose bytes would be counted as records. */
export const isIndex = ({ decoded, options, name }: OpenFile): boolean =>
  !decoded.isCompressed && !options.format && name?.endsWith(INDEX_EXTENSION) === true;

export const indexInsteadError = (): XioError =>
  new XioError("ERR_UNSUPPORTED", "this is the index of another file", {
    remedy: remedy`leave it out, or read its bytes with ${option("format", "plain")}`,
  });

/**
 * Opens a path, an `http(s)://` or `s3://` address, `-` for standard input, bytes, a Blob, a source or
 * a stream, and finds its format. A source or stream that is passed in is closed with the file.
 * A zip that holds one file gives that file. For other archives, folders and prefixes there is `openAll`.
 *
 * @example
 * ```js
 * import { writeFileSync } from "node:fs";
 * import { gzipSync } from "node:zlib";
 * import { open } from "@x/records";
 *
 * writeFileSync("cities.csv.gz", gzipSync("city\nOslo\nLima\n"));
 * const file = await open("cities.csv.gz");
 * for await (const line of file.lines({ headerLines: 1 })) console.log(line);
 * // Oslo
 * // Lima
 * await file.close();
 * ```
 */
export async function open(location: InputLocation, options: OpenOptions = {}): Promise<RecordFile> {
  const file = await openFile(location, options);
  if (!isIndex(file)) return recordFile(file);
  await file.close();
  throw indexInsteadError();
}
