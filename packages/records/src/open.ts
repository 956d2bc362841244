import { type InputLocation, XioError } from "@x/channel";
import { checkSink, option, remedy } from "@x/channel/internal";
import { putBehind } from "./file/behind";
import type { OpenFile } from "./file/open-file";
import { openFile } from "./file/opening";
import type { LentBatches } from "./framing/lent-batch";
import { type RecordBatch, toRecordBatch } from "./framing/record-batch";
import { batchStrings } from "./framing/strings";
import { countMatches, matchBatches, matchingLines } from "./grep/lazy";
import { INDEX_EXTENSION } from "./indexing/layout";
import { readInfo } from "./inspecting/info";
import type { OpenOptions, RowOptions } from "./options";
import { countRecords, readBatches } from "./reading/batches";
import { readBytes } from "./reading/bytes";
import { readHeader } from "./reading/header";
import { OneByOne } from "./reading/one-by-one";
import type { Pieces } from "./reading/pieces";
import { writeBatches } from "./reading/write-lines";
import type { Batched, RecordFile } from "./record-file";
import { lookupBatches } from "./seeking/lookup";
import { tailBatches } from "./seeking/tail";
import { planRanges, SPLIT_VERSION } from "./splits/split";
import { rowBatches, valueBatches } from "./values/lazy";

/** An iterable that starts anew each time. */
const iterable = <T>(start: () => AsyncIterator<T>): AsyncIterable<T> => ({ [Symbol.asyncIterator]: start });

const batched = <T>(
  start: () => AsyncGenerator<T[], void, void>,
  signal: AbortSignal | undefined,
): Batched<T> => ({
  ...iterable(() => new OneByOne(start(), signal)),
  batches: () => iterable(start),
});

async function* stringBatches(batches: LentBatches): AsyncGenerator<string[], void, void> {
  for await (const batch of batches) for (const strings of batchStrings(batch)) yield strings;
}

async function* recordBatches(batches: LentBatches): AsyncGenerator<RecordBatch> {
  for await (const batch of batches) yield toRecordBatch(batch);
}

async function* copies(pieces: Pieces): AsyncGenerator<Uint8Array> {
  for await (const { bytes } of pieces) yield new Uint8Array(bytes);
}

function recordFile(file: OpenFile): RecordFile {
  const { decoded } = file;
  return {
    format: decoded.format,
    size: decoded.storedSize,
    lines: (options = {}) =>
      iterable(() => new OneByOne(stringBatches(readBatches(file, options)), options.signal)),
    batches: (options = {}) => iterable(() => stringBatches(readBatches(file, options))),
    records: (options = {}) => iterable(() => recordBatches(readBatches(file, options, { offsets: true }))),
    rows: ((options: RowOptions = {}) =>
      batched(() => rowBatches(file, options), options.signal)) as RecordFile["rows"],
    json: ((options = {}) =>
      batched(() => valueBatches(file, options), options.signal)) as RecordFile["json"],
    header: (options = {}) => readHeader(file, options),
    bytes: (options = {}) => iterable(() => copies(readBytes(file, options))),
    count: (options = {}) => countRecords(file, options),
    async writeBytes(sink, options = {}) {
      checkSink(sink);
      let count = 0;
      for await (const { bytes } of readBytes(file, options)) {
        count += bytes.length;
        await sink.write(bytes);
      }
      return count;
    },
    writeLines: (sink, options = {}) => writeBatches(readBatches(file, options), sink),
    async splits(plan, options) {
      const { source, fingerprinter } = file.seekable("splitting");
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
    async tail(count, options = {}) {
      const batches: string[][] = [];
      for await (const batch of stringBatches(tailBatches(file, count, options))) batches.push(batch);
      return batches.flat();
    },
    lookup: (prefix, options = {}) =>
      iterable(() => new OneByOne(stringBatches(lookupBatches(file, prefix, options)), options.signal)),
    grep: (pattern, options = {}) =>
      iterable(() => new OneByOne(matchingLines(file, pattern, options), options.signal)),
    matches: (pattern, options = {}) => iterable(() => matchBatches(file, pattern, options)),
    countMatches: (pattern, options = {}) => countMatches(file, pattern, options),
    info: (options = {}) => readInfo(file, options),
    close: () => file.close(),
    [Symbol.asyncDispose]: () => file.close(),
  };
}

/**
 * Opens a path, an `http(s)://` or `s3://` address, `-` for standard input, bytes, a Blob, a source or
 * a stream, and finds its format. A source or stream that is passed in is closed with the file.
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
  // A pattern such as logs/* takes in the indexes too, whose bytes would be counted as records.
  if (!file.decoded.isCompressed && !options.format && file.name?.endsWith(INDEX_EXTENSION)) {
    await file.close();
    throw new XioError("ERR_UNSUPPORTED", "this is the index of another file", {
      remedy: remedy`leave it out, or read its bytes with ${option("format", "plain")}`,
    });
  }
  return putBehind(recordFile(file), file);
}
