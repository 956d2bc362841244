import type { Writer } from "../../encoders/encoder";
import { Kernel } from "../../kernel/kernel";
import { BlockCompressor, type BlockEncoding } from "../../machines/block-compressor";
import base64 from "./encode.generated";

interface EncodeExports {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: WebAssembly.Global;
  readonly OUTPUT: WebAssembly.Global;
  encode(length: number, isSnappy: boolean): number;
}

/** Hadoop's default codec buffer of 256 KiB, less the overhead that each of its codecs allows for. */
const SNAPPY_BLOCK = 218_422;
const LZ4_BLOCK = 261_100;
const EMPTY_BLOCK_LENGTH = 4;

const kernel = /* @__PURE__ */ new Kernel<EncodeExports>("writing Hadoop blocks", base64);

function encoding(name: "Snappy" | "LZ4", blockSize: number): BlockEncoding {
  const instance = kernel.acquire();
  const heap = new Uint8Array(instance.memory.buffer);
  const output = heap.subarray(instance.OUTPUT.value);
  return {
    name: `Hadoop ${name}`,
    blockSize,
    encode(block) {
      heap.set(block, instance.INPUT.value);
      return output.subarray(0, instance.encode(block.length, name === "Snappy"));
    },
    // Hadoop stops reading at an empty block, so only an empty file gets one.
    end: (isEmpty) => new Uint8Array(isEmpty ? EMPTY_BLOCK_LENGTH : 0),
    close: () => kernel.release(instance),
  };
}

/** Neither format has levels. */
export const snappyWriter: Writer = {
  compressor: (options) => new BlockCompressor(encoding("Snappy", SNAPPY_BLOCK), options),
};
export const lz4Writer: Writer = {
  compressor: (options) => new BlockCompressor(encoding("LZ4", LZ4_BLOCK), options),
};
