import type { BlockSize } from "../formats/format";
import type { FileCosts } from "./contract";

/** Decoding this much takes no longer than starting a program, so a block of this size is small in any file. */
const SMALL_BLOCK = 4 * 2 ** 20;
/** `xz -T0` makes blocks of up to this size. They count as small in a file that is several times larger. */
const MEDIUM_BLOCK = 32 * 2 ** 20;

/** Sums up the sizes of a file's blocks, in constant memory. */
export class BlockTally {
  blocks = 0;
  decodedSize = 0;
  readonly #suitsThreads: (block: BlockSize) => boolean;
  #largest = 0;
  #decodedOnThreads = 0;

  constructor(suitsThreads: (block: BlockSize) => boolean) {
    this.#suitsThreads = suitsThreads;
  }

  /** A block that is a sample stands for `weight` decoded bytes. */
  add(block: BlockSize, weight = block.decoded): void {
    if (block.decoded === 0) return;
    this.blocks++;
    this.decodedSize += weight;
    this.#largest = Math.max(this.#largest, block.decoded);
    if (this.#suitsThreads(block)) this.#decodedOnThreads += weight;
  }

  get grain(): FileCosts["grain"] {
    const share = this.#largest / this.decodedSize;
    if (this.blocks <= 1) return "whole";
    if (this.#largest <= SMALL_BLOCK || share <= (this.#largest <= MEDIUM_BLOCK ? 1 / 2 : 1 / 8))
      return "fine";
    return share <= 3 / 4 ? "coarse" : "whole";
  }

  /** Whether most of the data is in blocks that other threads decode. */
  get isThreaded(): boolean {
    return this.#decodedOnThreads > this.decodedSize / 2;
  }
}
