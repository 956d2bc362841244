// A Hadoop block is its decoded length, then chunks that add up to it, each led by its stored length.
// Lengths are 32 bits, big-endian. Nothing has a checksum.
import { XioError } from "@x/channel";
import { option, remedy } from "@x/channel/internal";
import type { Reading } from "../../engine/decoder";
import { corrupt, trailingData, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Piece, Steps } from "../../engine/steps";
import { Kernel } from "../../kernel/kernel";
import { mostDecoded, mostStored } from "../lz4/bounds";
import type { ChunkExports } from "../lz4/chunk-decoder";
import { type ChunkCodec, ChunkQueue } from "../lz4/chunk-queue";
import { snappyChunks } from "../lz4/chunks.job";
import { lz4Kernel } from "../lz4/kernel";
import { isWorthThreads } from "../lz4/worth-threads";
import base64 from "./snappy.generated";

const WORD = 4;
/** A chunk is held whole. Hadoop's are no larger than its codec's buffer, which is 256 KiB by default. */
const LARGEST_CHUNK = 32 * 2 ** 20;
const LARGEST_DEFERRED_CHUNK = 8 * 2 ** 20;
const LONGEST_VARINT = 5;
/** Three bytes of Snappy give at most 64. */
const SNAPPY_RATIO = 22;

interface Context {
  readonly input: Input;
  readonly reading: Reading;
  readonly queue: ChunkQueue;
}

interface ChunkPlace {
  readonly block: number;
  readonly length: number;
  /** What its block has still to give. */
  readonly left: number;
}

interface BlockCodec extends ChunkCodec {
  /** The most that an encoder makes of so many bytes. */
  mostStored(decoded: number): number;
  /** Consumes a chunk, delivers it unless its block is before the start, and gives its decoded length. */
  readChunk(context: Context, place: ChunkPlace): Steps<number>;
}

const uint32BE = (bytes: Uint8Array, at: number): number =>
  new DataView(bytes.buffer, bytes.byteOffset).getUint32(at);

function tooLarge(format: string, position: number): XioError {
  const message = `the ${format} chunk at stored byte ${position} is damaged, or larger than the 32 MiB that xio reads; write it with a smaller codec buffer`;
  return new XioError("ERR_UNSUPPORTED", message);
}

const snappy: BlockCodec = {
  format: "Hadoop Snappy",
  kernel: /* @__PURE__ */ new Kernel<ChunkExports>("reading Snappy", base64),
  job: snappyChunks,
  mostStored: (decoded) => 32 + decoded + Math.floor(decoded / 6),

  *readChunk({ input, reading, queue }, { block, length, left }) {
    let room = 0;
    let width = 0;
    for (let byte = 0x80; byte >= 0x80; width++) {
      if (width === Math.min(length, LONGEST_VARINT))
        throw corrupt(this.format, input.position, "a chunk has no length");
      byte = (yield* queue.demand(width + 1))[width];
      room += (byte & 0x7f) * 128 ** width;
    }
    if (room > Math.min(left, length * SNAPPY_RATIO)) {
      throw corrupt(
        this.format,
        input.position,
        "a chunk's decoded length is more than it or its block can hold",
      );
    }
    if (room > LARGEST_CHUNK) throw tooLarge(this.format, input.position);
    if (block >= reading.start) {
      const isDeferred =
        block < reading.end && room <= LARGEST_DEFERRED_CHUNK && isWorthThreads(input, reading);
      input.skip(width);
      yield* queue.add({ block, length: length - width, room, isDeferred });
    } else if (!(yield* input.pass(length))) throw truncated(this.format, input.size ?? input.filled);
    return room;
  },
};

/** It has no job: finding where a block ends, which planning a job would need, is most of decoding it. */
const lz4: BlockCodec = {
  format: "Hadoop LZ4",
  kernel: lz4Kernel,
  mostStored,

  *readChunk({ input, reading, queue }, { block, length, left }) {
    const at = input.position;
    const most = Math.min(left, mostDecoded(length));
    let decoded = 0;
    const observe = (bytes: Uint8Array): void => {
      decoded = bytes.length;
    };
    try {
      for (const step of queue.add({
        block,
        length,
        room: Math.min(most, LARGEST_CHUNK),
        isDeferred: false,
        observe,
      })) {
        if (block >= reading.start || !(step as Piece).bytes) yield step;
      }
    } catch (error) {
      throw most > LARGEST_CHUNK && (error as XioError).code === "ERR_CORRUPT"
        ? tooLarge(this.format, at)
        : error;
    }
    return decoded;
  },
};

/** Whether the bytes at hand can be the start of a block, which may be cut off. */
function* startsBlock({ input, queue }: Context, codec: BlockCodec): Steps<boolean> {
  if ((yield* queue.need(WORD)) && uint32BE(input.view, 0) === 0) return true;
  if (!(yield* queue.need(2 * WORD))) return input.view[0] === 0;
  const [decoded, stored] = [uint32BE(input.view, 0), uint32BE(input.view, WORD)];
  // A chunk that is too large to read is still a chunk if the file has room for it.
  const largest = Math.max(codec.mostStored(LARGEST_CHUNK), (input.size ?? 0) - input.position);
  return decoded < 2 ** 31 && stored > 0 && stored <= Math.min(codec.mostStored(decoded), largest);
}

function* readBlocks(context: Context, codec: BlockCodec): Steps {
  const { input, reading, queue } = context;
  const { start, end, known = 0, single, trailing } = reading;
  const { format } = codec;
  reading.findings.unchecked = true;
  input.seek(known);
  for (let hasBegun = start === 0; (hasBegun || input.position < end) && (yield* queue.need(1)); ) {
    const block = input.position;
    if (!(yield* startsBlock(context, codec))) {
      if (block > 0 && trailing === "ignore") return;
      if (block > 0) throw trailingData(format, block);
      throw new XioError("ERR_CORRUPT", `this does not start as ${format} data does`, {
        remedy: remedy`if its name is misleading, name the format, or read its bytes with ${option("format", "plain")}`,
      });
    }
    let left = uint32BE(yield* queue.demand(WORD), 0);
    input.skip(WORD);
    while (left > 0) {
      const length = uint32BE(yield* queue.demand(WORD), 0);
      if (length > codec.mostStored(left))
        throw corrupt(format, input.position, "a chunk is larger than its block");
      if (length > codec.mostStored(LARGEST_CHUNK)) throw tooLarge(format, input.position);
      input.skip(WORD);
      left -= yield* codec.readChunk(context, { block, length, left });
    }
    if (single) return;
    hasBegun ||= block >= start;
  }
}

function* decode(input: Input, reading: Reading, codec: BlockCodec): Steps {
  const queue = new ChunkQueue(input, codec);
  yield* queue.run(readBlocks({ input, reading, queue }, codec));
}

export const decodeSnappyBlocks = (input: Input, reading: Reading): Steps => decode(input, reading, snappy);
export const decodeLz4Blocks = (input: Input, reading: Reading): Steps => decode(input, reading, lz4);
