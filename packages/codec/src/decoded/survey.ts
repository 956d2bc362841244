import type { WaitOptions } from "@x/channel";
import { isDamage } from "@x/channel/internal";
import { readSourceHead } from "../formats/detect";
import { BlockTally } from "./block-tally";
import type { CheckpointList } from "./checkpoint-list";
import type { DecodingOptions, FileCosts, Reach, ScannedPiece } from "./contract";
import type { Reads } from "./reads";
import type { StoredData } from "./stored-data";

const MiB = 2 ** 20;
/** So many evenly spread samples find any span between checkpoints that makes a file's grain coarse. */
const SAMPLED_SPANS = 8;
/** A file in which no new block starts within this many stored bytes is taken for one block. */
const LONGEST_WALK = 128 * MiB;

/** Learns how large a file's blocks are, from the best evidence at hand, and tells from that what reads cost. */
export class Survey {
  readonly #data: StoredData;
  readonly #reads: Reads;
  /** The blocks that a complete scan has seen. */
  #scanned: BlockTally | undefined;
  /** The blocks that the file's own table lists; null if it has no table. */
  #listed: BlockTally | null | undefined;

  constructor(data: StoredData, reads: Reads) {
    this.#data = data;
    this.#reads = reads;
  }

  async *scan(
    options: DecodingOptions & { makeCheckpoints?: boolean },
  ): AsyncGenerator<ScannedPiece, void, void> {
    const { makeCheckpoints, signal, onProgress, takes } = options;
    const tally = await this.#newTally(options);
    const { CheckpointMaker } = makeCheckpoints ? await import("./checkpoint-maker") : {};
    const maker = CheckpointMaker && new CheckpointMaker(this.#data.format.needsState === true);
    // Only a decoder that is given no checkpoints offers the states for new ones.
    const pieces = maker
      ? this.#reads.decode({ everyBlock: true }, { signal, onProgress, takes })
      : this.#reads.blocks({ signal, onProgress, takes }, { everyBlock: true });

    let current = { block: -1, decoded: 0 };
    let [decoded, storedUpTo] = [0, 0];
    const endBlock = (at: number): void =>
      tally.add({ stored: at - current.block, decoded: decoded - current.decoded });
    for await (const piece of pieces) {
      const { bytes, block } = piece;
      const isNewBlock = block !== current.block;
      if (isNewBlock) {
        endBlock(block);
        current = { block, decoded };
      }
      const checkpoint = isNewBlock ? await maker?.consider(piece, decoded) : undefined;
      decoded += bytes.length;
      storedUpTo = piece.storedUpTo;
      yield { bytes, block, checkpoint };
    }
    endBlock(this.#data.size ?? storedUpTo);
    this.#scanned = tally;
  }

  /** The decoded size and the number of blocks, if they are known without decoding. */
  async totals(): Promise<Pick<FileCosts, "decodedSize" | "blocks">> {
    const { isCompressed, source } = this.#data;
    if (isCompressed) {
      const { decodedSize, blocks } = this.#scanned ?? (await this.#reads.checkpoints()) ?? {};
      return { decodedSize, blocks };
    }
    const size = source?.size ?? this.#scanned?.decodedSize;
    return { decodedSize: size, blocks: size };
  }

  async reach(options: WaitOptions): Promise<Reach> {
    const { format, source } = this.#data;
    this.#data.checkOpen(options);
    if (!source || format.access === "none") return "decode";
    if (format.access === "direct" || (await this.#reads.checkpoints())?.length) return "jump";
    if (format.access === "decode") return "decode";
    return (await this.#list(options)) ? "jump" : "walk";
  }

  async costs(options: WaitOptions & { walk?: boolean }): Promise<FileCosts> {
    const { format, isCompressed, source } = this.#data;
    const split = await this.reach(options);
    const known = { split, bytesPerJump: format.largestBlock ?? MiB, ...(await this.totals()) };
    if (!isCompressed) return { ...known, range: split, grain: "fine", usesThreads: false };

    const checkpoints = await this.#reads.checkpoints();
    const table = format.loadSizeReader && (await (await this.#reads.ranges()).table(options));
    const range = checkpoints?.length ? "jump" : (table?.reach ?? "decode");
    if (format.access === "none") return { ...known, range, grain: "whole", usesThreads: false };
    const tally = await this.#bestTally(checkpoints, options);
    // Blocks that are found by searching, as in BGZF and bzip2, are never large: the format limits their size.
    const hasSmallBlocks = format.access === "direct" && !format.loadLister;
    let grain = tally?.grain ?? (hasSmallBlocks ? "fine" : "unknown");
    if (grain === "unknown" && options.walk && source && split !== "decode")
      grain = (await this.#hasLaterBlock(source.size, options)) ? "coarse" : "whole";

    const isShared = grain !== "whole" || format.threadsInsideBlocks === true;
    // Deflate is shared out by its own blocks, which are small unless a scan or the checkpoints show otherwise.
    const isLikely = hasSmallBlocks || format.threadsInsideBlocks === true || format.needsState === true;
    return { ...known, range, grain, usesThreads: isShared && (tally?.isThreaded ?? isLikely) };
  }

  async #bestTally(
    checkpoints: CheckpointList | undefined,
    options: WaitOptions,
  ): Promise<BlockTally | undefined> {
    // Where blocks need a state, a read can start only at a checkpoint, however small the blocks between are.
    if (checkpoints && this.#data.format.needsState) return this.#sample(checkpoints, options);
    return (
      this.#scanned ?? (await this.#list(options)) ?? (checkpoints && this.#sample(checkpoints, options))
    );
  }

  async #newTally(options: WaitOptions): Promise<BlockTally> {
    const { format, source, size = 0 } = this.#data;
    this.#data.checkOpen(options);
    const head = source && format.suitsThreads ? await readSourceHead(source, options) : new Uint8Array(0);
    return new BlockTally((block) => format.suitsThreads?.(block, { size, head }) ?? false);
  }

  /** Checkpoints are made at the first block that is far enough from the last one, so a large span is a large block. */
  async #sample(checkpoints: CheckpointList, options: WaitOptions): Promise<BlockTally> {
    const tally = await this.#newTally(options);
    const { decodedSize, blocks } = checkpoints;
    const samples = blocks > 1 ? SAMPLED_SPANS : 1;
    const offsets = Array.from({ length: samples }, (_, i) => ((i + 0.5) * decodedSize) / samples);
    const spans = await Promise.all(
      offsets.map((offset) => checkpoints.spanAround(offset, this.#data.size ?? 0)),
    );
    for (const span of spans) tally.add(span, decodedSize / samples);
    return tally;
  }

  async #list(options: WaitOptions): Promise<BlockTally | undefined> {
    const { format, source } = this.#data;
    if (this.#listed !== undefined || !source || !format.loadLister) return this.#listed ?? undefined;
    const tally = await this.#newTally(options);
    const isListed = await this.#data.listBlocks((block) => tally.add(block), options);
    this.#listed = isListed ? tally : null;
    return this.#listed ?? undefined;
  }

  /** Whether a split that leaves out the file's start holds anything. Only headers are read on the way there. */
  async #hasLaterBlock(size: number, { signal }: WaitOptions): Promise<boolean> {
    const [start, end] = [Math.min(MiB, Math.ceil(size / 16)), Math.min(LONGEST_WALK, size)];
    try {
      for await (const { block } of this.#reads.blocks({ start, end, signal, takes: "little" }))
        return block < end;
    } catch (error) {
      // The read that meets the damage reports it, after the data before it.
      if (!isDamage(error)) throw error;
    }
    return false;
  }
}
