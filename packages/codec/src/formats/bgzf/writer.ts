import base64 from "../../deflate/deflate.generated";
import type { Packing, Writer } from "../../encoders/encoder";
import { Kernel } from "../../kernel/kernel";
import { BlockCompressor } from "../../machines/block-compressor";
import { DEFLATE_LEVELS } from "../../machines/checks";
import type { CompressorOptions } from "../../machines/contracts";
import { BLOCK_BYTES, endMarker } from "./framing";
import { type DeflateExports, kernelMember } from "./kernel-member";
import { bgzfPack } from "./pack.job";

const kernel = /* @__PURE__ */ new Kernel<DeflateExports>("deflating", base64);
const FRAMING = { name: "BGZF", blockSize: BLOCK_BYTES, end: endMarker };
/** Large enough to make up for sending it to a thread, and small enough that the threads finish together. */
const BATCH_BYTES = 8 * BLOCK_BYTES;

function compressor(options: CompressorOptions): BlockCompressor {
  const instance = kernel.acquire();
  const encode = (block: Uint8Array, level: number): Uint8Array => kernelMember(instance, block, level);
  return new BlockCompressor({ ...FRAMING, encode, close: () => kernel.release(instance) }, options);
}

function packing(level = DEFLATE_LEVELS.usual): Packing {
  return { job: bgzfPack, module: kernel.module, params: level, batchBytes: BATCH_BYTES, end: endMarker };
}

export async function load(): Promise<Writer> {
  if (!kernel.isAvailable) {
    const { pakoMember } = await import("./pako-member");
    return { compressor: (options) => new BlockCompressor({ ...FRAMING, encode: pakoMember }, options) };
  }
  return { compressor, packing };
}
