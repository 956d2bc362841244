// The LZ4 Frame Format. What it calls a block is a chunk here, since the block of a split is a whole frame.
import type { Reading } from "../../engine/decoder";
import { corrupt, trailingData, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { startsLike } from "../format";
import { uint32 } from "../little-endian";
import { mostDecoded, mostStored } from "./bounds";
import { type Chunk, ChunkQueue } from "./chunk-queue";
import { lz4Chunks } from "./chunks.job";
import { headerLength, parseDescriptor, SHORTEST_HEADER } from "./descriptor";
import { FRAME_MAGIC, LEGACY_MAGIC, SKIPPABLE_HEADER, startsSkippable } from "./format";
import { Hash, type Lz4Exports, lz4Kernel } from "./kernel";
import { isWorthThreads } from "./worth-threads";

const WORD = 4;
const END_MARK = 0;
const RAW = 2 ** 31;
const LEGACY_CHUNK = 8 * 2 ** 20;

class FrameReader {
  readonly #input: Input;
  readonly #reading: Reading;
  readonly #queue: ChunkQueue<Lz4Exports>;
  /** Of decoded bytes, as they are delivered; and of stored bytes, as they are read. */
  readonly #contentHash: Hash;
  readonly #storedHash: Hash;

  constructor(input: Input, reading: Reading, queue: ChunkQueue<Lz4Exports>) {
    this.#input = input;
    this.#reading = reading;
    this.#queue = queue;
    this.#contentHash = new Hash(queue.instance, 0);
    this.#storedHash = new Hash(queue.instance, 1);
  }

  *frames(): Steps {
    const input = this.#input;
    const { start, end, known = 0, single, trailing } = this.#reading;
    input.seek(known);
    for (let hasBegun = start === 0; hasBegun || input.position < end; ) {
      const block = input.position;
      yield* this.#queue.need(WORD);
      const magic = input.view.subarray(0, WORD);
      if (magic.length === 0 && block > 0) return;
      if (startsSkippable(magic)) {
        const length = uint32(yield* this.#queue.demand(SKIPPABLE_HEADER), WORD);
        yield* this.#pass(SKIPPABLE_HEADER + length);
        continue;
      }
      if (magic.length === 0 || startsLike(magic, FRAME_MAGIC)) yield* this.#frame(block);
      else if (startsLike(magic, LEGACY_MAGIC)) yield* this.#legacyFrame(block);
      else if (block === 0) throw corrupt("LZ4", block, "there is no LZ4 frame");
      else if (trailing === "error") throw trailingData("LZ4", block);
      else return;
      if (single) return;
      hasBegun ||= block >= start;
    }
  }

  /** A walk need not go through a frame that covers the whole split. */
  #isPointless(block: number): boolean {
    return block < this.#reading.start && this.#input.position >= this.#reading.end;
  }

  #mayDefer(block: number): boolean {
    return block < this.#reading.end && isWorthThreads(this.#input, this.#reading);
  }

  *#pass(count: number): Steps {
    const input = this.#input;
    if (!(yield* input.pass(count))) throw truncated("LZ4", input.size ?? input.filled);
  }

  *#word(): Steps<number> {
    const word = uint32(yield* this.#queue.demand(WORD), 0);
    this.#input.skip(WORD);
    return word;
  }

  *#frame(block: number): Steps {
    const input = this.#input;
    const queue = this.#queue;
    const headerEnd = headerLength(yield* queue.demand(SHORTEST_HEADER));
    const frame = parseDescriptor(
      (yield* queue.demand(headerEnd)).subarray(0, headerEnd),
      block,
      this.#storedHash,
    );
    const { isIndependent, hasBlockChecksums, hasContentChecksum, contentSize, largestBlock } = frame;
    input.skip(headerEnd);

    const isWanted = block >= this.#reading.start;
    let decoded = 0;
    const observe = (bytes: Uint8Array): void => {
      decoded += bytes.length;
      if (hasContentChecksum) this.#contentHash.update(bytes);
    };
    if (isWanted)
      this.#reading.findings[hasBlockChecksums || hasContentChecksum ? "checked" : "unchecked"] = true;
    for (let isLinked = false; ; isLinked = !isIndependent) {
      if (this.#isPointless(block)) return;
      const word = yield* this.#word();
      if (word === END_MARK) break;
      const length = word % RAW;
      const isRaw = word >= RAW;
      if (length > largestBlock)
        throw corrupt("LZ4", input.position - WORD, "a block is larger than its frame allows");
      const room = isRaw ? length : Math.min(largestBlock, mostDecoded(length));
      const isDeferred = isIndependent && this.#mayDefer(block);
      const chunk = { block, length, room, isRaw, isLinked, isDeferred, observe };
      if (!isWanted) yield* this.#pass(length + (hasBlockChecksums ? WORD : 0));
      else yield* hasBlockChecksums ? this.#checkedChunk(chunk) : queue.add(chunk);
    }

    const end = input.position;
    const checksum = hasContentChecksum ? yield* this.#word() : undefined;
    if (!isWanted) return;
    yield* queue.afterwards(() => {
      if (decoded !== (contentSize ?? decoded))
        throw corrupt("LZ4", block, "the frame is not of the size in its header");
      if (hasContentChecksum && this.#contentHash.take() !== checksum) {
        throw corrupt("LZ4", end, "the checksum of the frame that ends here is wrong");
      }
    });
  }

  *#checkedChunk(chunk: Chunk): Steps {
    const input = this.#input;
    if (yield* this.#queue.need(chunk.length + WORD)) {
      const checksum = this.#storedHash.update(input.view.subarray(0, chunk.length)).take();
      if (checksum !== uint32(input.view, chunk.length))
        throw corrupt("LZ4", input.position, "a block's checksum is wrong");
    }
    yield* this.#queue.add(chunk);
    yield* this.#word();
  }

  /** It has no end mark: it ends with the data, or at a word too large for a length, such as a magic number. */
  *#legacyFrame(block: number): Steps {
    const input = this.#input;
    const isWanted = block >= this.#reading.start;
    this.#reading.findings.unchecked ||= isWanted;
    yield* this.#word();
    while (!this.#isPointless(block) && (yield* this.#queue.need(1))) {
      const length = uint32(yield* this.#queue.demand(WORD), 0);
      if (length === 0 || length > mostStored(LEGACY_CHUNK)) return;
      input.skip(WORD);
      const room = Math.min(LEGACY_CHUNK, mostDecoded(length));
      yield* isWanted
        ? this.#queue.add({ block, length, room, isDeferred: this.#mayDefer(block) })
        : this.#pass(length);
    }
  }
}

export function* decodeLz4(input: Input, reading: Reading): Steps {
  // The lz4 command writes no id for the dictionary that it was given.
  const otherCause = "the frame needs a dictionary that it does not name, as after lz4 -D";
  const queue = new ChunkQueue(input, { format: "LZ4", otherCause, kernel: lz4Kernel, job: lz4Chunks });
  yield* queue.run(new FrameReader(input, reading, queue).frames());
}
