import { type InputLocation, readFully, type Source, type WaitOptions, XioError } from "@x/channel";
import { checkBytes, checkCount, checkSink, guardSource } from "@x/channel/internal";
import { openStored } from "./file/open-stored";
import type { StoredFile } from "./file/stored-file";
import type { Frames } from "./framing/frame";
import { type RecordBatch, toRecordBatch } from "./framing/record-batch";
import { countMatches, matchBatches, matchingLines } from "./grep/lazy";
import { INDEX_EXTENSION } from "./indexing/layout";
import { readInfo } from "./inspecting/info";
import type { OpenOptions, ProgressOptions } from "./options";
import { readBytes } from "./reading/bytes";
import { countRecords, readFrames } from "./reading/frames";
import { OneByOne } from "./reading/one-by-one";
import { decodePieces, type Pieces } from "./reading/pieces";
import { writeFrames } from "./reading/write-lines";
import type { RecordFile } from "./record-file";
import { DecodedPages } from "./seeking/decoded-pages";
import { lookupFrames } from "./seeking/lookup";
import { tailFrames } from "./seeking/tail";
import { planRanges, SPLIT_VERSION } from "./splits/split";
import { frameStrings } from "./text/strings";

/** An iterable that starts anew each time. */
const iterable = <T>(start: () => AsyncIterator<T>): AsyncIterable<T> => ({ [Symbol.asyncIterator]: start });

async function* stringBatches(frames: Frames): AsyncGenerator<string[], void, void> {
  for await (const frame of frames) for (const batch of frameStrings(frame)) yield batch;
}

async function* recordBatches(frames: Frames): AsyncGenerator<RecordBatch> {
  for await (const frame of frames) yield toRecordBatch(frame);
}

async function* copies(pieces: Pieces): AsyncGenerator<Uint8Array> {
  for await (const { bytes } of pieces) yield new Uint8Array(bytes);
}

async function pour(pieces: Pieces, write?: (bytes: Uint8Array) => unknown): Promise<number> {
  let count = 0;
  for await (const { bytes } of pieces) {
    count += bytes.length;
    await write?.(bytes);
  }
  return count;
}

function recordFile(file: StoredFile): RecordFile {
  const pages = new DecodedPages(file);

  async function readAt(into: Uint8Array, position: number, options: WaitOptions = {}): Promise<number> {
    checkBytes("into", into);
    checkCount("position", position);
    const source = file.seekable("reading at a position");
    if (file.format !== "plain") return pages.readAt(into, position, options);
    const part = into.subarray(0, Math.max(0, source.size - position));
    await readFully(source, part, position, options);
    return part.length;
  }

  async function source(options: ProgressOptions = {}): Promise<Source> {
    const stored = file.seekable("reading at a position").size;
    const known = file.format === "plain" ? stored : (await file.index())?.summary.decodedSize;
    const size = known ?? (await pour(decodePieces(file, {}, options)));
    return guardSource({
      size,
      fill: async (into, position, signal) => void (await readAt(into, position, { signal })),
    });
  }

  return {
    format: file.format,
    size: file.size,
    lines: (options = {}) =>
      iterable(() => new OneByOne(stringBatches(readFrames(file, options)), options.signal)),
    batches: (options = {}) => iterable(() => stringBatches(readFrames(file, options))),
    records: (options = {}) => iterable(() => recordBatches(readFrames(file, options, { offsets: true }))),
    bytes: (options = {}) => iterable(() => copies(readBytes(file, options))),
    count: (options = {}) => countRecords(file, options),
    async writeBytes(sink, options = {}) {
      checkSink(sink);
      return pour(readBytes(file, options), (bytes) => sink.write(bytes));
    },
    writeLines: (sink, options = {}) => writeFrames(readFrames(file, options), sink),
    async splits(plan, options) {
      const ranges = planRanges(file.seekable("splitting").size, plan);
      const fingerprint = await file.fingerprinter.make(options);
      return ranges.map((range) => ({ version: SPLIT_VERSION, ...range, file: fingerprint }));
    },
    readAt,
    source,
    async tail(count, options = {}) {
      const batches: string[][] = [];
      for await (const batch of stringBatches(tailFrames(file, count, options))) batches.push(batch);
      return batches.flat();
    },
    lookup: (prefix, options = {}) =>
      iterable(() => new OneByOne(stringBatches(lookupFrames(file, prefix, options)), options.signal)),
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
 */
export async function open(location: InputLocation, options: OpenOptions = {}): Promise<RecordFile> {
  const file = await openStored(location, options);
  // A pattern such as logs/* takes in the indexes too, whose bytes would be counted as records.
  if (file.format === "plain" && !options.format && file.name?.endsWith(INDEX_EXTENSION)) {
    await file.close();
    const message =
      'this is the index of another file; leave it out, or read its bytes with --format plain (format: "plain")';
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  return recordFile(file);
}
