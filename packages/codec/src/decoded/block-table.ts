// Jumps to decoded offsets by a file's own table of blocks, as in seekable zstd.
//
// Such a table has no checksum, and one wrong size in it would shift every byte after it without any decoder
// noticing. Reading every header before a block would cost what the table is there to save. But writers cut blocks
// of one size, and damage makes an entry stand out. So before a jump, every entry of another size than the usual
// one is compared with its block, and of the rest only the first few are.
import { readFully, type WaitOptions, XioError } from "@x/channel";
import { call, remedy } from "@x/channel/internal";
import type { SizeReader } from "../formats/format";
import type { Reach } from "./contract";
import type { Place } from "./place";
import type { StoredData } from "./stored-data";

const HEADER_BYTES = 32;
/** A longer table would take over 64 MiB of memory, and is not used. */
const MOST_BLOCKS = 2 ** 22;
/** So many headers can be read on the way, and it is still a jump. */
const FEW_HEADERS = 16;
/** A block up to this size is decoded to its checksum before a part of it is delivered. */
const LARGEST_CHECKED = 16 * 2 ** 20;

/** How many leading entries are always compared, and how many stored bytes decode in the time that one takes. */
const LOCAL = { leading: 256, bytesPerHeader: 32 * 1024 };
const REMOTE = { leading: 1, bytesPerHeader: 4 * 2 ** 20 };
const budgetFor = ({ options, source }: StoredData): typeof LOCAL =>
  (options.remote ?? source?.remote) ? REMOTE : LOCAL;

/** Decodes the one block in this stored range, up to and with its checksum, and gives its decoded size. */
export type MeasureBlock = (start: number, end: number, options: WaitOptions) => Promise<number>;

/** Where each block starts, and after those where the last one ends. */
interface Starts {
  readonly stored: number[];
  readonly decoded: number[];
}

/** The size that most of the blocks have, if any does (Boyer and Moore's majority vote). */
function usualSize(starts: readonly number[]): number {
  let [usual, lead] = [0, 0];
  for (let i = 1; i < starts.length; i++) {
    const size = starts[i] - starts[i - 1];
    if (lead === 0) usual = size;
    lead += size === usual ? 1 : -1;
  }
  return usual;
}

export class BlockTable {
  readonly #data: StoredData;
  readonly #starts: Starts;
  readonly #statedSize: SizeReader;
  readonly #measure: MeasureBlock;
  readonly #count: number;
  readonly #usual: number;
  /** How many blocks have another size than the usual one. */
  readonly #unusual: number = 0;
  /** The blocks that were decoded whole, and were sound. */
  readonly #sound = new Set<number>();
  /** The decoded sizes of this many leading entries are trusted. */
  #trusted = 0;
  #isUsualConfirmed = false;

  private constructor(data: StoredData, starts: Starts, statedSize: SizeReader, measure: MeasureBlock) {
    this.#data = data;
    this.#starts = starts;
    this.#statedSize = statedSize;
    this.#measure = measure;
    this.#count = starts.stored.length - 1;
    this.#usual = usualSize(starts.decoded);
    for (let i = 0; i < this.#count; i++) if (this.#sizeOf(i) !== this.#usual) this.#unusual++;
  }

  /** Null if the file has no table, or one that would take longer to check than the file takes to decode. */
  static async read(
    data: StoredData,
    measure: MeasureBlock,
    options: WaitOptions,
  ): Promise<BlockTable | null> {
    const { format, source } = data;
    if (!source || !format.loadSizeReader) return null;
    const starts: Starts = { stored: [0], decoded: [0] };
    let count = 0;
    const isListed = await data.listBlocks(({ stored, decoded }) => {
      if (count < MOST_BLOCKS) {
        starts.stored.push(starts.stored[count] + stored);
        starts.decoded.push(starts.decoded[count] + decoded);
      }
      count++;
    }, options);
    if (!isListed || count === 0 || count > MOST_BLOCKS) return null;
    const table = new BlockTable(data, starts, await format.loadSizeReader(), measure);
    const { bytesPerHeader } = budgetFor(data);
    return table.#unusual <= Math.max(FEW_HEADERS, source.size / bytesPerHeader) ? table : null;
  }

  get reach(): Reach {
    return this.#unusual <= FEW_HEADERS ? "jump" : "walk";
  }

  /** The start of the block that holds a decoded offset; past the end of the data, of the last block. */
  async placeBefore(offset: number, options: WaitOptions): Promise<Place> {
    const number = this.#numberAt(offset);
    await this.#trustFirst(number, options);
    await this.#compareHeader(number, options);
    return { block: this.#starts.stored[number], decoded: this.#starts.decoded[number] };
  }

  async decodedSize(options: WaitOptions): Promise<number> {
    await this.#trustFirst(this.#count, options);
    return this.#starts.decoded[this.#count];
  }

  /**
   * For a read that is about to deliver the byte at `offset`, and may stop after the one at `last`. If those are in
   * one block, the read would not come to its checksum, so the block is first decoded on its own.
   */
  async checkAhead(offset: number, last: number, options: WaitOptions): Promise<void> {
    const number = this.#numberAt(offset);
    const isLeftEarly = last < this.#starts.decoded[number + 1];
    if (isLeftEarly && this.#sizeOf(number) <= LARGEST_CHECKED) await this.#compareDecoded(number, options);
  }

  #sizeOf(number: number): number {
    return this.#starts.decoded[number + 1] - this.#starts.decoded[number];
  }

  /** The last block that starts at or before a decoded offset. */
  #numberAt(offset: number): number {
    let [low, high] = [0, this.#count - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#starts.decoded[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  async #trustFirst(count: number, options: WaitOptions): Promise<void> {
    const { leading } = budgetFor(this.#data);
    for (let number = this.#trusted; number < count; number++) {
      const isUsual = this.#sizeOf(number) === this.#usual;
      const isInDoubt = !isUsual || !this.#isUsualConfirmed;
      if (isInDoubt || number < leading) {
        const isStated = await this.#compareHeader(number, options);
        if (isInDoubt && !isStated) await this.#compareDecoded(number, options);
        if (isUsual) this.#isUsualConfirmed = true;
      }
      this.#trusted = Math.max(this.#trusted, number + 1);
    }
  }

  /** Throws unless a block starts where the table says, and its header agrees. False if that states no size. */
  async #compareHeader(number: number, options: WaitOptions): Promise<boolean> {
    const source = this.#data.seekable("reading a range");
    const position = this.#starts.stored[number];
    const header = new Uint8Array(Math.min(HEADER_BYTES, source.size - position));
    await readFully(source, header, position, options);
    const stated = this.#statedSize(header);
    if (stated === "unstated") return false;
    if (stated !== this.#sizeOf(number)) await this.#fail(number);
    return true;
  }

  async #compareDecoded(number: number, options: WaitOptions): Promise<void> {
    if (this.#sound.has(number)) return;
    const { stored } = this.#starts;
    const size = await this.#measure(stored[number], stored[number + 1], options);
    if (size !== this.#sizeOf(number)) await this.#fail(number);
    this.#sound.add(number);
  }

  async #fail(number: number): Promise<never> {
    await this.#data.assertUnchanged();
    const { name, block } = this.#data.format;
    const problem = `damaged ${name} data at stored byte ${this.#starts.stored[number]}: the seek table and the ${block} there disagree`;
    throw new XioError("ERR_CORRUPT", problem, {
      remedy: remedy`get a fresh copy of the file; if only the table is damaged, ${call("packFile")} writes a new one`,
    });
  }
}
