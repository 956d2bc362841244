// The headers of frames and blocks (RFC 8878, sections 3.1.1.1 and 3.1.1.2).
import { XioError } from "@x/channel";
import type { Reading } from "../../engine/decoder";
import { corrupt, trailingData, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { frameKind, littleEndian, MAGIC_BYTES, SKIPPABLE_HEADER_BYTES, skippableLength } from "./magic";

export const BLOCK_HEADER_BYTES = 3;
export const CHECKSUM_BYTES = 4;
export const LARGEST_BLOCK: number = 128 * 1024;

export const RAW = 0;
export const RUN = 1;
export const COMPRESSED = 2;

const SINGLE_SEGMENT = 0x20;
const RESERVED = 0x08;
export const HAS_CHECKSUM = 0x04;
const DICTIONARY_ID_BYTES = [0, 1, 2, 4];

export interface FrameHeader {
  readonly window: number;
  readonly contentSize: number | undefined;
  /** 0 for none. */
  readonly dictionary: number;
  readonly hasChecksum: boolean;
}

export interface BlockHeader {
  readonly isLast: boolean;
  readonly type: number;
  /** The decoded size of a raw block or a run; the stored size of a compressed block. */
  readonly size: number;
  /** The number of bytes after the header. */
  readonly stored: number;
}

function contentSizeBytes(descriptor: number): number {
  return descriptor >> 6 > 0 || descriptor & SINGLE_SEGMENT ? 1 << (descriptor >> 6) : 0;
}

/** The length of a frame's header with its magic number, from the byte after that number. */
export function frameHeaderLength(descriptor: number): number {
  const windowBytes = descriptor & SINGLE_SEGMENT ? 0 : 1;
  return MAGIC_BYTES + 1 + windowBytes + DICTIONARY_ID_BYTES[descriptor & 3] + contentSizeBytes(descriptor);
}

/** The header of the frame at `at`, which must be all there. Undefined if it is invalid. */
export function parseFrameHeader(bytes: Uint8Array, at: number): FrameHeader | undefined {
  const descriptor = bytes[at + MAGIC_BYTES];
  if (descriptor & RESERVED) return undefined;
  const sizeBytes = contentSizeBytes(descriptor);
  const sizeAt = at + frameHeaderLength(descriptor) - sizeBytes;
  const size = littleEndian(bytes, sizeAt, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  const idBytes = DICTIONARY_ID_BYTES[descriptor & 3];
  const scale = bytes[at + MAGIC_BYTES + 1];
  return {
    window: descriptor & SINGLE_SEGMENT ? size : 2 ** (7 + (scale >> 3)) * (8 + (scale & 7)),
    contentSize: sizeBytes > 0 ? size : undefined,
    dictionary: littleEndian(bytes, sizeAt - idBytes, idBytes),
    hasChecksum: (descriptor & HAS_CHECKSUM) !== 0,
  };
}

/** Undefined if it is invalid. */
export function parseBlockHeader(bytes: Uint8Array, at: number): BlockHeader | undefined {
  const bits = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16);
  const type = (bits >> 1) & 3;
  const size = bits >> 3;
  if (type > COMPRESSED || size > LARGEST_BLOCK) return undefined;
  return { isLast: (bits & 1) === 1, type, size, stored: type === RUN ? 1 : size };
}

/** Lends at least `count` bytes. */
export function* demand(input: Input, count: number): Steps<Uint8Array> {
  if (!(yield* input.need(count)))
    throw truncated("zstd", Math.min(input.filled, input.size ?? input.filled));
  return input.view;
}

/** Skips bytes, which must exist. */
export function* pass(input: Input, count: number): Steps {
  const end = input.position + count;
  if (input.size !== undefined) {
    if (end > input.size) throw truncated("zstd", input.size);
    input.seek(end);
  }
  while (input.position < end) input.skip(Math.min((yield* demand(input, 1)).length, end - input.position));
}

/** Whether a frame starts here. The first one must. */
export function* findFrame(input: Input, { trailing }: Pick<Reading, "trailing">): Steps<boolean> {
  yield* input.need(MAGIC_BYTES);
  const { position } = input;
  if (input.available === 0) {
    if (position === 0 || position < (input.size ?? 0)) throw truncated("zstd", position);
    return false;
  }
  const kind = frameKind(input.view);
  if (kind === "legacy") {
    const message = `the frame at stored byte ${position} is in a format from before zstd 0.8, which xio does not read; unpack it with zstd first`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
  if (kind) return true;
  if (position === 0) throw corrupt("zstd", 0, "there is no zstd header");
  if (trailing === "ignore") return false;
  throw trailingData("zstd", position);
}

/** Reads the header of the frame that was found. A skippable frame is passed whole, and has none. */
export function* readFrameHeader(input: Input): Steps<FrameHeader | undefined> {
  const start = yield* demand(input, MAGIC_BYTES + 1);
  if (frameKind(start) === "skippable") {
    yield* pass(input, skippableLength(yield* demand(input, SKIPPABLE_HEADER_BYTES)));
    return undefined;
  }
  const length = frameHeaderLength(start[MAGIC_BYTES]);
  const header = parseFrameHeader(yield* demand(input, length), 0);
  if (!header) throw corrupt("zstd", input.position, "a frame's header has a reserved flag");
  input.skip(length);
  return header;
}

export function* readBlockHeader(input: Input): Steps<BlockHeader> {
  const header = parseBlockHeader(yield* demand(input, BLOCK_HEADER_BYTES), 0);
  if (!header) throw corrupt("zstd", input.position, "a block has an unknown type or is over 128 KiB");
  input.skip(BLOCK_HEADER_BYTES);
  return header;
}
