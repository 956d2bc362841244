// Blocks are found by their markers and decoded ahead, on a guess that each ends at the next marker.
// In order, each guess is then proved: the block must decode, and end exactly there. Where one fails,
// the work after it is dropped and that block is decoded with care.
import type { Reading } from "../../engine/decoder";
import { corrupt, splitsDisagree, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import { type Assignment, DRAIN, type Piece, type Steps } from "../../engine/steps";
import { Kernel } from "../../kernel/kernel";
import { Output } from "../../threads/job";
import { bzip2Block } from "./block.job";
import { BlockDecoder, type Bzip2Exports, CUT_OFF, type DecodedBlock } from "./block-decoder";
import { BitCursor, byteOf } from "./cursor";
import base64 from "./kernel/bzip2.generated";
import { HEADER_BYTES, levelOf, MARKER_BITS } from "./signature";
import { readFirstHeader, readNextHeader, StreamCheck } from "./streams";

const kernel = /* @__PURE__ */ new Kernel<Bzip2Exports>("reading bzip2", base64);
const USUAL_BLOCK_BYTES = 2 ** 20;

class Bzip2Reader {
  readonly #input: Input;
  readonly #reading: Reading;
  readonly #cursor: BitCursor;
  readonly #stream = new StreamCheck();
  readonly #output = new Output();
  /** The bit of the first block whose guess failed. */
  #doubted: number | undefined;
  /** Whether the search from the split's end is known to find a true block, or none. */
  #proved: boolean;

  constructor(input: Input, reading: Reading, decoder: BlockDecoder) {
    this.#input = input;
    this.#reading = reading;
    this.#cursor = new BitCursor(input, decoder);
    this.#proved = reading.end >= (input.size ?? 0);
  }

  *read(): Steps {
    let bit = yield* this.#start();
    while (bit !== undefined) {
      bit = yield* this.#guessAhead(bit);
      yield DRAIN;
      bit = this.#doubted ?? bit;
      this.#doubted = undefined;
      bit = yield* this.#stepWithCare(bit);
    }
  }

  *#start(): Steps<number | undefined> {
    const { start, end } = this.#reading;
    if (start === 0) {
      this.#stream.begin(yield* readFirstHeader(this.#input));
      return HEADER_BYTES * 8;
    }
    const found = yield* this.#findBlock(start * 8, end * 8);
    return found && (yield* this.#deliver(found.bit, found.block));
  }

  /** The first marker in `[from, limit)` whose block decodes with the right CRC. */
  *#findBlock(from: number, limit: number): Steps<{ bit: number; block: DecodedBlock } | undefined> {
    for (let bit = from; ; bit++) {
      this.#input.keepFrom = Number.POSITIVE_INFINITY;
      const marker = yield* this.#cursor.search(bit, limit);
      if (!marker) return undefined;
      bit = marker.bit;
      const block = marker.endsStream ? "" : yield* this.#cursor.decode(bit, this.#output);
      if (typeof block === "object") return { bit, block };
    }
  }

  /** Fails if the next split, searching from this one's end, would find a block before `bit`. */
  *#proveNeighbour(bit: number): Steps {
    if (this.#proved || byteOf(bit) < this.#reading.end) return;
    this.#proved = true;
    const found = yield* this.#findBlock(this.#reading.end * 8, bit);
    if (found) throw splitsDisagree("bzip2", byteOf(found.bit));
  }

  /** Starts assignments for as long as all looks usual, and returns the bit at which it does not. */
  *#guessAhead(from: number): Steps<number> {
    const cursor = this.#cursor;
    let bit = from;
    this.#input.keepFrom = byteOf(bit);
    while (this.#doubted === undefined && (this.#proved || byteOf(bit) < this.#reading.end)) {
      const marker = yield* cursor.markerAt(bit);
      if (!marker) break;
      const next = marker.endsStream ? yield* this.#guessNextStream(bit) : yield* this.#guessBlock(bit);
      if (next === undefined) break;
      bit = next;
    }
    return bit;
  }

  *#guessBlock(bit: number): Steps<number | undefined> {
    const cursor = this.#cursor;
    const next = yield* cursor.search(bit + MARKER_BITS, bit + (cursor.decoder.capacity - 1) * 8);
    if (!next) return undefined;
    const assignment: Assignment<number, DecodedBlock | string> = {
      job: bzip2Block,
      module: kernel.module,
      input: yield* cursor.bytes(bit, next.bit),
      params: bit % 8,
      block: byteOf(bit),
      size: USUAL_BLOCK_BYTES,
      finish: ({ info, output }) => {
        if (typeof info !== "object" || byteOf(bit) * 8 + info.endBit !== next.bit) this.#doubted ??= bit;
        if (this.#doubted !== undefined) return [];
        this.#input.keepFrom = byteOf(next.bit);
        return this.#pieces(bit, info as DecodedBlock, output);
      },
    };
    yield assignment;
    return next.bit;
  }

  /** Goes straight on to a stream that follows at once, as in the files of pbzip2. */
  *#guessNextStream(bit: number): Steps<number | undefined> {
    if (this.#reading.single) return undefined;
    const crc = yield* this.#cursor.read(bit + MARKER_BITS, 32);
    const header = Math.ceil((bit + MARKER_BITS + 32) / 8) * 8;
    const level = levelOf(yield* this.#cursor.bytes(header, header + HEADER_BYTES * 8));
    if (crc === undefined || level === 0) return undefined;
    const finish = (): Piece[] => {
      if (this.#doubted !== undefined) return [];
      this.#input.keepFrom = byteOf(header);
      this.#stream.end(crc, byteOf(bit));
      this.#stream.begin(level);
      return [];
    };
    yield { block: byteOf(bit), size: 0, finish };
    return header + HEADER_BYTES * 8;
  }

  /** Reads the block or the stream end at `bit`. Returns the bit after it, unless the data ends. */
  *#stepWithCare(bit: number): Steps<number | undefined> {
    const [input, cursor] = [this.#input, this.#cursor];
    const marker = yield* cursor.markerAt(bit);
    if (marker === undefined) throw truncated("bzip2", input.filled);
    if (marker === null)
      throw corrupt("bzip2", byteOf(bit), "neither a block nor the stream's end starts here");
    if (marker.endsStream) return yield* this.#endStream(bit);
    yield* this.#proveNeighbour(bit);
    const block = yield* cursor.decode(bit, this.#output);
    if (block === CUT_OFF && input.available < cursor.decoder.capacity - 1)
      throw truncated("bzip2", input.filled);
    if (typeof block === "string") throw corrupt("bzip2", byteOf(bit), block);
    return yield* this.#deliver(bit, block);
  }

  *#endStream(bit: number): Steps<number | undefined> {
    const input = this.#input;
    const crc = yield* this.#cursor.read(bit + MARKER_BITS, 32);
    if (crc === undefined) throw truncated("bzip2", input.filled);
    this.#stream.end(crc, byteOf(bit));
    input.seek(Math.ceil((bit + MARKER_BITS + 32) / 8));
    input.keepFrom = Number.POSITIVE_INFINITY;
    const level = yield* readNextHeader(input, this.#reading);
    this.#stream.begin(level);
    if (level > 0) return input.position * 8;
    yield* this.#proveNeighbour(Number.POSITIVE_INFINITY);
    return undefined;
  }

  /** Gives the block that was just decoded here, and returns the bit after it. */
  *#deliver(bit: number, block: DecodedBlock): Steps<number> {
    yield* this.#pieces(bit, block, this.#output.bytes);
    return byteOf(bit) * 8 + block.endBit;
  }

  *#pieces(bit: number, decoded: DecodedBlock, output: Uint8Array): Generator<Piece> {
    const block = byteOf(bit);
    this.#stream.add(decoded, block);
    for (const bytes of decoded.packed ? this.#cursor.decoder.expand(output) : [output])
      yield { bytes, block };
  }
}

export function* decodeBzip2(input: Input, reading: Reading): Steps {
  const instance = kernel.acquire();
  reading.findings.checked = true;
  try {
    yield* new Bzip2Reader(input, reading, new BlockDecoder(instance)).read();
  } finally {
    kernel.release(instance);
  }
}
