import { instantiate } from "../../../kernel/kernel";
import type { Job } from "../../../threads/job";
import { CHECKSUM_BYTES, HAS_CHECKSUM } from "../headers";
import { MAGIC_BYTES } from "../magic";
import { startLibzstd } from "./libzstd";

/** A jump decodes one frame. At the default level, frames of this size take about 1% more room than a single one. */
export const FRAME_BYTES: number = 2 * 2 ** 20;

/** To zstd, 0 means its default. To xio it means the fastest, which `zstd --fast` is. */
const FAST_LEVEL = -1;

export interface PackParams {
  readonly level: number;
  /** The kernel that computes the checksum. */
  readonly hashing: WebAssembly.Module;
}

interface HashExports {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: WebAssembly.Global;
  readonly CAPACITY: WebAssembly.Global;
  resetHash(): void;
  addToHash(start: number, end: number): void;
  checksum(): number;
}

/** The bytes that end a frame with this content (RFC 8878, section 3.1.1). */
function checksumOf(content: Uint8Array, hash: HashExports): Uint8Array {
  const input = new Uint8Array(hash.memory.buffer, hash.INPUT.value, hash.CAPACITY.value);
  hash.resetHash();
  for (let at = 0; at < content.length; at += input.length) {
    const part = content.subarray(at, at + input.length);
    input.set(part);
    hash.addToHash(input.byteOffset, input.byteOffset + part.length);
  }
  const field = new Uint8Array(CHECKSUM_BYTES);
  new DataView(field.buffer).setUint32(0, hash.checksum(), true);
  return field;
}

/** Makes one frame, with a checksum, of at most `FRAME_BYTES`. */
export const zstdPack: Job<PackParams, void> = {
  name: "zstdPack",
  start(module) {
    const compress = startLibzstd(module, FRAME_BYTES);
    let hash: HashExports | undefined;
    return {
      run(bytes, { level, hashing }, output) {
        hash ??= instantiate<HashExports>(hashing);
        const frame = compress(bytes, level === 0 ? FAST_LEVEL : level);
        // Nothing else in a frame depends on this flag, so it can be set afterwards.
        frame[MAGIC_BYTES] |= HAS_CHECKSUM;
        output.append(frame);
        output.append(checksumOf(bytes, hash));
      },
    };
  },
};
