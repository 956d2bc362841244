import { type InputLocation, memorySink, openSource, type Sink, XioError } from "@x/channel";
import { compressing, formatNamed, type Piece } from "@x/codec/internal";
import { isRegularFile, localPath } from "#platform";
import { withStored } from "../file/open-stored";
import { writeOutput } from "../file/output";
import type { StoredFile } from "../file/stored-file";
import type { OpenOptions, ProgressOptions, RecordOptions } from "../options";
import { readDialect } from "../reading/passage";
import { decodePieces } from "../reading/pieces";
import { IndexWriter, type StatePlace } from "./index-writer";
import { delimiterKey, ENTRY_BYTES, INDEX_EXTENSION, MAGIC, viewOf } from "./layout";
import { RecordTally } from "./record-tally";

/** A checkpoint stands for at least this many times its own size in stored bytes, which keeps an index under 1.25%. */
const STORED_PER_INDEX_BYTE = 80;
const LEAST_DECODED_SPACING = 512 * 1024;

/** How `indexFile` reads a file, and where the index goes. */
export interface IndexOptions
  extends Omit<OpenOptions, "index">,
    ProgressOptions,
    Pick<RecordOptions, "delimiter" | "encoding"> {
  /** A path, where only an index is replaced, or a sink, which is closed. By default `FILE.xioi` beside a local file. */
  output?: string | Sink;
}

async function gzipped(bytes: Uint8Array): Promise<Uint8Array> {
  const memory = memorySink();
  const sink = compressing(memory, { format: "gzip" });
  await sink.write(bytes);
  await sink.close();
  return memory.bytes();
}

/** Chooses the blocks that become checkpoints. */
class Spacing {
  readonly #needsState: boolean;
  #last = { block: 0, decoded: 0 };
  /** The size of the last checkpoint that was tried, so that few states are packed in vain. */
  #cost = ENTRY_BYTES;

  constructor(needsState: boolean) {
    this.#needsState = needsState;
  }

  /** For the first piece of a block: its packed state, if any, when it is to be a checkpoint. */
  async consider({ block, snapshot }: Piece, decoded: number): Promise<{ state?: Uint8Array } | undefined> {
    const isFar = (): boolean => block - this.#last.block >= this.#cost * STORED_PER_INDEX_BYTE;
    if (decoded - this.#last.decoded < LEAST_DECODED_SPACING || !isFar() || (this.#needsState && !snapshot))
      return undefined;
    const raw = snapshot?.();
    const state = raw && (await gzipped(raw));
    this.#cost = ENTRY_BYTES + (state?.length ?? 0);
    if (!isFar()) return undefined;
    this.#last = { block, decoded };
    return { state };
  }
}

async function writeIndex(file: StoredFile, sink: Sink, options: IndexOptions): Promise<void> {
  const fingerprint = await file.fingerprinter.make(options);
  const dialect = await readDialect(file, options);
  const isCounted = dialect.isSplittable && !dialect.refusal;
  const tally = new RecordTally(dialect.delimiter, dialect.bomLength);
  const spacing = new Spacing(formatNamed(file.format).needsState === true);
  const writer = new IndexWriter(sink);
  /** Checkpoints that wait for the start of a record. */
  const waiting: (StatePlace & { block: number; decoded: number })[] = [];
  let [block, blocks, decoded] = [-1, 0, 0];

  await writer.begin();
  for await (const piece of decodePieces(file, { everyBlock: true, checkpoints: undefined }, options)) {
    if (piece.block !== block) {
      block = piece.block;
      blocks++;
      const chosen = await spacing.consider(piece, decoded);
      if (chosen) waiting.push({ block, decoded, ...(await writer.addState(chosen.state)) });
    }
    decoded += piece.bytes.length;
    const mark = isCounted ? tally.add(piece.bytes, waiting.length > 0) : tally.end;
    if (mark) for (const checkpoint of waiting.splice(0)) await writer.addEntry({ ...checkpoint, ...mark });
  }
  for (const checkpoint of waiting) await writer.addEntry({ ...checkpoint, ...tally.end });
  await writer.finish({
    file: fingerprint,
    decodedSize: decoded,
    blocks: file.format === "plain" ? decoded : blocks,
    records: tally.end.recordNumber,
    delimiter: isCounted ? delimiterKey(dialect.delimiter) : null,
  });
}

/** Whether writing to `path` would destroy data that is not an index. */
async function holdsOtherData(path: string): Promise<boolean> {
  if (path.endsWith(INDEX_EXTENSION) || !(await isRegularFile(path))) return false;
  const source = await openSource(path);
  const start = new Uint8Array(4);
  const count = await source.readAt(start, 0).finally(() => source.close());
  return count > 0 && viewOf(start).getUint32(0, true) !== MAGIC;
}

/**
 * Writes the index of a file in one pass. It makes ranges, `skip`, `tail`, `lookup` and splits quick in
 * any file that has many blocks, and lets gzip decode on all cores. Its record numbers count `delimiter`.
 */
export async function indexFile(location: InputLocation, options: IndexOptions = {}): Promise<void> {
  await withStored(location, { ...options, index: false }, async (file) => {
    file.seekable("an index");
    const path = await localPath(location);
    const output = options.output ?? (path && path + INDEX_EXTENSION);
    if (!output)
      throw new XioError(
        "ERR_UNSUPPORTED",
        "only a local file can have its index beside it; name a path with -o (output)",
      );
    if (typeof output === "string" && (await holdsOtherData(output)))
      throw new RangeError(`${output} is not an index, and would be replaced; write to another path`);
    await writeOutput(location, output, true, (sink) => writeIndex(file, sink, options));
  });
}
