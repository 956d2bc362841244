import type { BlockPiece, ByteRange, WaitOptions } from "@x/channel";
import { checkCount, isDamage } from "@x/channel/internal";
import { corrupt } from "../engine/faults";
import type { BlockTable } from "./block-table";
import type { DecodingOptions } from "./contract";
import { FILE_START } from "./place";
import type { Reads } from "./reads";
import type { RememberedPlace } from "./remembered";
import type { StoredData } from "./stored-data";

/** Reading ahead, and with it other threads, pays only where more than this many bytes are to be decoded. */
const SHORT_RANGE = 4 * 2 ** 20;

/** Reads by decoded offsets. It starts from a checkpoint, or by the file's own table, or where an earlier read has been. */
export class Ranges {
  readonly #data: StoredData;
  readonly #reads: Reads;
  /** Null once it is known that there is none to use. */
  #table: BlockTable | null | undefined;

  constructor(data: StoredData, reads: Reads) {
    this.#data = data;
    this.#reads = reads;
  }

  async *read(range: Partial<ByteRange>, options: DecodingOptions): AsyncGenerator<BlockPiece, void, void> {
    const { isCompressed } = this.#data;
    const { start = 0, end = Number.POSITIVE_INFINITY, ...others } = range;
    if (typeof range !== "object" || Object.keys(others).length > 0)
      throw new TypeError("a range is an object with start and end, such as { start: 0, end: 100 }");
    checkCount("the range's start", start);
    if (end !== Number.POSITIVE_INFINITY) checkCount("the range's end", end, start);
    this.#data.checkOpen(options);
    if (start === end) return;
    const place = await this.placeBefore(start, options);
    const table = await this.table(options);
    const { block, decoded } = place;
    // Even the first span of a gzip file is read by its checkpoints, so that it is checked before it is delivered.
    const checkpoints = isCompressed ? await this.#reads.checkpoints() : undefined;
    const help = checkpoints ? { known: block, checkpoints } : this.#reads.helpFrom(place);
    const surelyDecoded = (options.takes === "little" ? start : end) - decoded;
    let aheadUntil: number | undefined = end;
    if (isCompressed) aheadUntil = surelyDecoded < SHORT_RANGE ? block : undefined;

    let position = decoded;
    for await (const piece of this.#reads.decode({ start: block, aheadUntil, ...help }, options)) {
      if (checkpoints && position === decoded && block > 0 && piece.block !== block) {
        throw checkpoints.mismatch(corrupt(this.#data.format.name, block, "no block starts here"));
      }
      const bytes = piece.bytes.subarray(
        Math.max(0, start - position),
        Math.min(piece.bytes.length, end - position),
      );
      position += piece.bytes.length;
      if (table && bytes.length > 0) {
        const last = Math.min(position, end) - 1;
        await table.checkAhead(last, options.takes === "little" ? last : end - 1, options);
      }
      if (bytes.length > 0) yield { bytes, block: piece.block };
      if (position >= end) return this.#data.assertUnchanged();
    }
  }

  /** The file's own table of blocks, if ranges go by it. Stored checkpoints take its place. */
  async table(options: WaitOptions): Promise<BlockTable | undefined> {
    return this.#data.format.loadSizeReader && !(await this.#reads.checkpoints())
      ? this.#ownTable(options)
      : undefined;
  }

  /** The nearest place at or before a decoded offset from which decoding can start. */
  async placeBefore(offset: number, options: WaitOptions): Promise<RememberedPlace> {
    if (!this.#data.isCompressed && this.#data.source) return { block: offset, decoded: offset };
    const checkpoints = await this.#reads.checkpoints();
    if (checkpoints) return checkpoints.placeBefore("decoded", offset);
    const table = await this.table(options);
    if (table) return table.placeBefore(offset, options);
    return this.#reads.remembered?.placeBefore("decoded", offset) ?? FILE_START;
  }

  async #ownTable({ signal }: WaitOptions): Promise<BlockTable | undefined> {
    if (this.#table === undefined) {
      const { BlockTable } = await import("./block-table");
      const table = await BlockTable.read(this.#data, this.#measureBlock.bind(this), { signal });
      this.#table ??= table;
    }
    return this.#table ?? undefined;
  }

  async #measureBlock(start: number, end: number, { signal }: WaitOptions): Promise<number> {
    const request = { start, known: start, single: true, threads: 1, aheadUntil: end };
    let size = 0;
    for await (const { bytes } of this.#reads.decode(request, { signal })) size += bytes.length;
    return size;
  }

  /** For a read of the whole file, which has found its true decoded size. */
  async isTableWrong(decodedSize: number, options: WaitOptions): Promise<boolean> {
    try {
      const table = await this.#ownTable(options);
      return table !== undefined && (await table.decodedSize(options)) !== decodedSize;
    } catch (error) {
      if (!isDamage(error)) throw error;
      return true;
    }
  }
}
