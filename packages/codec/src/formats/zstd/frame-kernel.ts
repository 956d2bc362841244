import { XioError } from "@x/channel";
import { corrupt } from "../../engine/faults";
import { type FrameHeader, LARGEST_BLOCK } from "./headers";
import type { Tables } from "./tables";

export interface ZstdExports {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: WebAssembly.Global;
  readonly TOKENS: WebAssembly.Global;
  readonly HISTORY: WebAssembly.Global;
  beginFrame(window: number, hasChecksum: boolean): void;
  decodeBlock(type: number, size: number, most: number): number;
  tokenize(size: number): number;
  forgetTables(): void;
  restoreHuffmanTable(size: number): void;
  restoreTables(size: number): void;
  isLapFull(): number;
  checksum(): number;
}

const LARGEST_WINDOW = 2 ** 31;
/** The kernel's own type of block, beside those of the format. */
const TOKENIZED = 3;
const NO_MEMORY = 1;
const TOO_LARGE = "a block decodes to more than its frame allows";
const UNNAMED_DICTIONARY = "(or the frame needs a dictionary that it does not name)";

/** By the kernel's `Status`, from the one after `NO_MEMORY`. */
const FAULTS: readonly string[] = [
  "a block's literals are invalid",
  "a block's Huffman table is invalid",
  "a block's sequences are invalid",
  "a block's sequence table is invalid",
  TOO_LARGE,
  `a block reuses a table that was never given ${UNNAMED_DICTIONARY}`,
  `a match reaches back before the start of the frame ${UNNAMED_DICTIONARY}`,
  `a match reaches outside the window ${UNNAMED_DICTIONARY}`,
];

/** Drives one instance of the kernel. Decoded blocks gather in its memory until they are taken. */
export class FrameKernel {
  readonly exports: ZstdExports;
  readonly #input: number;
  readonly #tokens: number;
  readonly #history: number;
  #memory: Uint8Array;
  #largestBlock = 0;
  /** The part of the history that was not yet taken. */
  #start = 0;
  #end = 0;
  /** The decoded length of the frame so far. */
  length = 0;
  #contentSize = 0;

  constructor(exports: ZstdExports) {
    this.exports = exports;
    this.#input = exports.INPUT.value;
    this.#tokens = exports.TOKENS.value;
    this.#history = exports.HISTORY.value;
    this.#memory = new Uint8Array(exports.memory.buffer);
  }

  get gathered(): number {
    return this.#end - this.#start;
  }

  /** Whether the next block would not join those gathered, which must so be taken first. */
  get isFull(): boolean {
    return this.exports.isLapFull() !== 0;
  }

  get checksum(): number {
    return this.exports.checksum() >>> 0;
  }

  /** Starts the frame at stored byte `position`, or throws if it is one that can't be read. */
  begin(
    { window, contentSize = Number.POSITIVE_INFINITY, dictionary, hasChecksum }: FrameHeader,
    position: number,
  ): void {
    if (dictionary !== 0) {
      const message = `the zstd frame at stored byte ${position} needs dictionary ${dictionary}, and xio reads no zstd dictionaries; unpack it with zstd -D first`;
      throw new XioError("ERR_UNSUPPORTED", message);
    }
    const reach = Math.min(window, contentSize);
    if (reach > LARGEST_WINDOW) {
      const message = `the zstd frame at stored byte ${position} has a window of ${window} bytes, and xio reads up to 2 GiB; it is damaged, or must be packed again with --long=31 or less`;
      throw new XioError("ERR_UNSUPPORTED", message);
    }
    this.exports.beginFrame(reach, hasChecksum);
    this.#largestBlock = Math.min(window, LARGEST_BLOCK);
    this.#contentSize = contentSize;
    this.#start = this.#end = this.#history;
    this.length = 0;
  }

  /** Puts stored bytes at `offset` in the next block. */
  load(bytes: Uint8Array, offset: number): void {
    this.#memory.set(bytes, this.#input + offset);
  }

  /** Lends the first `size` bytes that were loaded. */
  loaded(size: number): Uint8Array {
    return this.#memory.subarray(this.#input, this.#input + size);
  }

  /** Throws unless a raw block fits. It is asked before the first part, so that how the block is cut up makes no difference. */
  checkRaw(size: number, position: number): void {
    if (size > this.#largestBlock)
      throw corrupt("zstd", position, "a block is larger than its frame's window");
    if (size > this.#contentSize - this.length) throw corrupt("zstd", position, TOO_LARGE);
  }

  /** Replaces the entropy tables, as if the blocks that describe these had just been decoded. */
  restore({ huffman, sections }: Tables): void {
    this.exports.forgetTables();
    if (huffman) {
      this.load(huffman, 0);
      this.exports.restoreHuffmanTable(huffman.length);
    }
    for (const section of sections) {
      this.load(section, 0);
      this.exports.restoreTables(section.length);
    }
  }

  /** Lends the tokens of a compressed block, unless it is one for `decode` alone. It spoils any frame that was begun. */
  tokenize(block: Uint8Array): Uint8Array | undefined {
    this.load(block, 0);
    const length = this.exports.tokenize(block.length);
    return length > 0 ? this.#memory.subarray(this.#tokens, this.#tokens + length) : undefined;
  }

  /** Decodes the block at stored byte `position` from its tokens. That leaves the entropy tables as they were. */
  execute(tokens: Uint8Array, position: number): void {
    this.#memory.set(tokens, this.#tokens);
    this.decode(TOKENIZED, tokens.length, position);
  }

  /** Decodes the loaded block, which is at stored byte `position`. */
  decode(type: number, size: number, position: number): void {
    if (this.isFull) this.#start = this.#end = this.#history;
    const most = Math.min(this.#largestBlock, this.#contentSize - this.length);
    const count = this.exports.decodeBlock(type, size, most);
    // Growing the memory empties the views of it.
    if (this.#memory.length === 0) this.#memory = new Uint8Array(this.exports.memory.buffer);
    if (count === -NO_MEMORY) {
      const message = `there is not enough memory for the window of the zstd frame at stored byte ${position}; read it where more is free, or pack it again with a smaller --long`;
      throw new XioError("ERR_LIMIT", message);
    }
    if (count < 0) throw corrupt("zstd", position, FAULTS[-count - NO_MEMORY - 1]);
    this.#end += count;
    this.length += count;
  }

  /** Lends the gathered bytes, until the next block is decoded. */
  take(): Uint8Array {
    const bytes = this.#memory.subarray(this.#start, this.#end);
    this.#start = this.#end;
    return bytes;
  }
}
