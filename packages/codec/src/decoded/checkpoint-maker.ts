import type { Checkpoint } from "../engine/decoder";
import type { Piece } from "../engine/steps";
import { FILE_START, type Place } from "./place";

/** A checkpoint stands for at least this many times its own size in stored bytes, which keeps them all under 1.25%. */
const STORED_PER_CHECKPOINT_BYTE = 80;
/** What a store is reckoned to spend on a checkpoint besides its state. */
const OVERHEAD_BYTES = 52;
const LEAST_DECODED_SPACING = 512 * 1024;

/** By the runtime's own compressor. Ours would be in the bundle of every program that opens a file. */
async function gzipped(bytes: Uint8Array): Promise<Uint8Array> {
  const packed = new Blob([bytes as Uint8Array<ArrayBuffer>])
    .stream()
    .pipeThrough(new CompressionStream("gzip"));
  return new Uint8Array(await new Response(packed).arrayBuffer());
}

/** Chooses the blocks that become checkpoints, and packs their states. */
export class CheckpointMaker {
  readonly #needsState: boolean;
  #last: Place = FILE_START;
  /** The size of the last checkpoint that was tried. The next is likely to be as large, so few are packed in vain. */
  #size = OVERHEAD_BYTES;

  constructor(needsState: boolean) {
    this.#needsState = needsState;
  }

  /** Takes the first piece of a block, and its decoded offset. */
  async consider({ block, snapshot }: Piece, decoded: number): Promise<Checkpoint | undefined> {
    const isWorthItsSize = (): boolean => block - this.#last.block >= this.#size * STORED_PER_CHECKPOINT_BYTE;
    if (decoded - this.#last.decoded < LEAST_DECODED_SPACING || !isWorthItsSize()) return undefined;
    if (this.#needsState && !snapshot) return undefined;
    const state = snapshot ? await gzipped(snapshot()) : new Uint8Array(0);
    this.#size = OVERHEAD_BYTES + state.length;
    if (!isWorthItsSize()) return undefined;
    this.#last = { block, decoded };
    return { block, decoded, state };
  }
}
