import { countCores } from "#platform";
import base64 from "../../deflate/deflate.generated";
import { compressorEncoder, type Writer } from "../../encoders/encoder";
import { Kernel } from "../../kernel/kernel";
import { BlockCompressor } from "../../machines/block-compressor";
import { DEFAULT_LEVEL } from "../../machines/checks";
import type { CompressorOptions } from "../../machines/contracts";
import { BLOCK_BYTES, endMarker } from "./framing";
import { type DeflateExports, kernelMember } from "./kernel-member";
import { PoolEncoder } from "./pool-encoder";

const kernel = /* @__PURE__ */ new Kernel<DeflateExports>("deflating", base64);
const FRAMING = { name: "BGZF", blockSize: BLOCK_BYTES, end: endMarker };

function compressor(options: CompressorOptions): BlockCompressor {
  const instance = kernel.acquire();
  const encode = (block: Uint8Array, level: number): Uint8Array => kernelMember(instance, block, level);
  return new BlockCompressor({ ...FRAMING, encode, close: () => kernel.release(instance) }, options);
}

export async function load(): Promise<Writer> {
  if (!kernel.isAvailable) {
    const { pakoMember } = await import("./pako-member");
    return { compressor: (options) => new BlockCompressor({ ...FRAMING, encode: pakoMember }, options) };
  }
  return {
    compressor,
    async encoder(output, { level = DEFAULT_LEVEL, threads }) {
      const count = threads ?? (await countCores());
      return count > 1
        ? new PoolEncoder(output, kernel.module, level, count)
        : compressorEncoder(compressor({ level }), output);
    },
  };
}
