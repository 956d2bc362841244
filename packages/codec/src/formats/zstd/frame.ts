import type { Findings } from "../../engine/decoder";
import { corrupt } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { type FrameHolder, isCheckedFirst } from "./checked-first";
import type { FrameKernel } from "./frame-kernel";
import {
  BLOCK_HEADER_BYTES,
  type BlockHeader,
  CHECKSUM_BYTES,
  COMPRESSED,
  demand,
  type FrameHeader,
  RAW,
  readBlockHeader,
  readFrameHeader,
} from "./headers";
import { littleEndian } from "./magic";

const PIECE_BYTES = 256 * 1024;

/** Takes over some of a frame's blocks, to decode them with the help of other threads. */
export interface Sharing {
  /** Whether it takes the block whose header was just read. From then on it takes all, until it has settled. */
  takes(header: BlockHeader): boolean;
  /** Reads a block that it takes, whose header was at stored byte `position`. */
  gather(header: BlockHeader, position: number): Steps;
  /** Must be shown each compressed block that it does not take. */
  noteCompressed(block: Uint8Array): void;
  /** Ends when all that it took is decoded and delivered, so that the kernel is the caller's again. */
  settle(): Steps;
}

/** Decodes the frame's blocks. What has gathered is given before any wait for input. */
function* decodeBlocks(input: Input, kernel: FrameKernel, block: number, sharing?: Sharing): Steps {
  for (let isLast = false; !isLast; ) {
    const position = input.position;
    const header = yield* readBlockHeader(input);
    const { type, size, stored } = header;
    isLast = header.isLast;
    if (sharing?.takes(header)) {
      yield* sharing.gather(header, position);
      continue;
    }
    if (type === RAW) kernel.checkRaw(size, position);
    // A block goes to the kernel in the parts that it comes in, so the input never has to join them.
    for (let loaded = 0; loaded < stored; ) {
      if (input.available === 0 && kernel.gathered > 0) yield { bytes: kernel.take(), block };
      const part = (yield* demand(input, 1)).subarray(0, stored - loaded);
      kernel.load(part, type === RAW ? 0 : loaded);
      input.skip(part.length);
      loaded += part.length;
      if (type === RAW) kernel.decode(RAW, part.length, position);
    }
    if (type === COMPRESSED) sharing?.noteCompressed(kernel.loaded(size));
    if (type !== RAW) kernel.decode(type, size, position);
    if (isLast || kernel.gathered >= PIECE_BYTES || kernel.isFull || input.available < BLOCK_HEADER_BYTES)
      yield { bytes: kernel.take(), block };
  }
}

/** Decodes the frame that was found at the input's position, and asks for nothing after it. */
export function* decodeFrame(
  input: Input,
  kernel: FrameKernel,
  { findings, sharing, holder }: { findings?: Findings; sharing?: Sharing; holder?: FrameHolder } = {},
): Steps {
  const block = input.position;
  const header = yield* readFrameHeader(input);
  if (!header) return;
  kernel.begin(header, block);
  if (findings) findings[header.hasChecksum ? "checked" : "unchecked"] = true;
  if (holder && isCheckedFirst(header))
    yield* holder.hold(decodeContent(input, kernel, header, block), block);
  else yield* decodeContent(input, kernel, header, block, sharing);
}

/** Decodes and checks all that follows a frame's header. */
function* decodeContent(
  input: Input,
  kernel: FrameKernel,
  header: FrameHeader,
  block: number,
  sharing?: Sharing,
): Steps {
  try {
    yield* decodeBlocks(input, kernel, block, sharing);
  } catch (error) {
    // What came before a fault is given first. It may hold an earlier fault, which then takes this one's place.
    if (sharing) yield* sharing.settle();
    yield { bytes: kernel.take(), block };
    throw error;
  }
  if (sharing) yield* sharing.settle();
  if (kernel.length !== (header.contentSize ?? kernel.length)) {
    throw corrupt("zstd", input.position, "the frame that ends here is shorter than its header says");
  }
  if (!header.hasChecksum) return;
  if (littleEndian(yield* demand(input, CHECKSUM_BYTES), 0, CHECKSUM_BYTES) !== kernel.checksum) {
    throw corrupt("zstd", input.position, "the checksum of the frame that ends here is wrong");
  }
  input.skip(CHECKSUM_BYTES);
}
