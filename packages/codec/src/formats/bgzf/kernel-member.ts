import { TRAILER_BYTES } from "../gzip/trailer";
import { frame, HEADER_BYTES } from "./framing";

export interface DeflateExports {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: WebAssembly.Global;
  readonly OUTPUT: WebAssembly.Global;
  deflate(length: number, level: number): number;
  checksum(length: number): number;
}

/** Lends the member for a block, until the kernel is next used. */
export function kernelMember(kernel: DeflateExports, block: Uint8Array, level: number): Uint8Array {
  const memory = new Uint8Array(kernel.memory.buffer);
  memory.set(block, kernel.INPUT.value);
  const start = kernel.OUTPUT.value;
  const end = start + kernel.deflate(block.length, level);
  return frame(
    memory.subarray(start - HEADER_BYTES, end + TRAILER_BYTES),
    kernel.checksum(block.length),
    block.length,
  );
}
