// Drives zstd's own compressor, as @bokuweb/zstd-wasm builds it to WebAssembly. That package's script fetches
// a file and keeps one global instance, neither of which suits the pool, so only its module is used.
import { XioError } from "@x/channel";

const PAGE_BYTES = 65536;

/** The build shortens names to one letter, so the package's version is pinned. Its `zstd.js` has the long ones. */
interface Exports {
  readonly f: WebAssembly.Memory;
  /** __wasm_call_ctors */
  g(): void;
  /** ZSTD_isError */
  h(result: number): number;
  /** ZSTD_compressBound */
  i(length: number): number;
  /** ZSTD_compress */
  m(output: number, capacity: number, input: number, length: number, level: number): number;
  /** malloc */
  s(length: number): number;
}

/** Lends a frame that states its size and has no checksum, until the next call. */
export type CompressFrame = (bytes: Uint8Array, level: number) => Uint8Array;

/** An instance for inputs of up to `largest` bytes. Its memory grows to what the highest level so far needed. */
export function startLibzstd(module: WebAssembly.Module, largest: number): CompressFrame {
  function resizeHeap(size: number): boolean {
    memory.grow(Math.ceil((size - memory.buffer.byteLength) / PAGE_BYTES));
    return true;
  }
  function abort(): never {
    throw new Error("zstd's compressor aborted");
  }
  // The other four imports are the C library's ways to end a program.
  const imports = { a: { a: abort, b: abort, c: abort, d: abort, e: resizeHeap } };
  const exports = new WebAssembly.Instance(module, imports).exports as unknown as Exports;
  const { f: memory, g: initialise, h: isError, i: compressBound, m: compress, s: malloc } = exports;
  initialise();
  const capacity = compressBound(largest);
  const [input, output] = [malloc(largest), malloc(capacity)];

  return (bytes, level) => {
    new Uint8Array(memory.buffer, input, largest).set(bytes);
    const result = compress(output, capacity, input, bytes.length, level);
    // With room for the worst case, only a lack of memory is left to go wrong.
    if (isError(result)) throw new XioError("ERR_LIMIT", `zstd could not compress: its error ${-result}`);
    return new Uint8Array(memory.buffer, output, result);
  };
}
