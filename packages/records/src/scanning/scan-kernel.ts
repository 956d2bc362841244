import { Kernel } from "../runtime";
import base64 from "./kernel/scan.generated";
import { type ByteSet, LARGEST_CHUNK, type Needle, type ScanEngine } from "./scan-engine";
import { ScanScript } from "./scan-script";

type Addresses = Record<
  "INPUT" | "INPUT_CAPACITY" | "STARTS" | "ENDS" | "UTF16" | "NEEDLE" | "BORDERS" | "HITS",
  WebAssembly.Global
>;

interface ScanExports extends Addresses {
  readonly memory: WebAssembly.Memory;
  readonly pending: WebAssembly.Global;
  readonly stringState: WebAssembly.Global;
  findBytes(length: number, set: ByteSet): number;
  findBrackets(length: number, stringState: number): number;
  findRowEnds(
    length: number,
    separator: number,
    quote: number,
    isInQuotes: boolean,
    isAtField: boolean,
  ): number;
  narrowUtf16(length: number): void;
  countLineEnds(length: number): number;
  findLineEnds(length: number, base: number): number;
  findDelimiters(length: number, base: number, needleLength: number, pending: number): number;
  toUtf16(count: number, origin: number): number;
}

/** The zeros that the kernel expects after its input. */
const SLACK = 80;

/** Drives the scan kernel. */
export class ScanKernel implements ScanEngine {
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly hits: Int32Array;
  readonly #exports: ScanExports;
  readonly #input: Uint8Array;
  #needle: Needle | undefined;

  constructor(exports: ScanExports) {
    const { buffer } = exports.memory;
    this.#exports = exports;
    this.#input = new Uint8Array(buffer, exports.INPUT.value, exports.INPUT_CAPACITY.value + SLACK);
    this.starts = new Int32Array(buffer, exports.STARTS.value, LARGEST_CHUNK + 1);
    this.ends = new Int32Array(buffer, exports.ENDS.value, LARGEST_CHUNK);
    this.hits = new Int32Array(buffer, exports.HITS.value, exports.INPUT_CAPACITY.value + 1);
  }

  /** The most bytes that `findBytes` and `toUtf16` take. */
  get capacity(): number {
    return this.#input.length - SLACK;
  }

  /** Lends the kernel's own input, so that bytes which are read into it need no copy. Any call may overwrite it. */
  get room(): Uint8Array {
    return this.#input.subarray(0, this.capacity);
  }

  get stringState(): number {
    return this.#exports.stringState.value;
  }

  get pending(): number {
    return this.#exports.pending.value;
  }

  countLineEnds(chunk: Uint8Array): number {
    return this.#exports.countLineEnds(this.#load(chunk));
  }

  findLineEnds(chunk: Uint8Array, base: number): number {
    return this.#exports.findLineEnds(this.#load(chunk), base);
  }

  findDelimiters(chunk: Uint8Array, base: number, needle: Needle, pending: number): number {
    const { memory, NEEDLE, BORDERS } = this.#exports;
    if (this.#needle !== needle) {
      new Uint8Array(memory.buffer, NEEDLE.value).set(needle.bytes);
      new Int32Array(memory.buffer, BORDERS.value).set(needle.borders);
      this.#needle = needle;
    }
    return this.#exports.findDelimiters(this.#load(chunk), base, needle.bytes.length, pending);
  }

  findBytes(chunk: Uint8Array, set: ByteSet): number {
    return this.#exports.findBytes(this.#load(chunk), set);
  }

  /** As `findBytes` for ASCII characters, among the first `length` units that `toUtf16` has just made. */
  findInUtf16(length: number, set: ByteSet): number {
    this.#exports.narrowUtf16(length);
    this.#input.fill(0, length, length + SLACK);
    return this.#exports.findBytes(length, set);
  }

  /** Fills `hits` with the line ends of CSV outside quotes, up to the first quote that is out of place. */
  findRowEnds(
    chunk: Uint8Array,
    separator: number,
    quote: number,
    isInQuotes: boolean,
    isAtField: boolean,
  ): number {
    return this.#exports.findRowEnds(this.#load(chunk), separator, quote, isInQuotes, isAtField);
  }

  findBrackets(chunk: Uint8Array, stringState: number): number {
    return this.#exports.findBrackets(this.#load(chunk), stringState);
  }

  /** Lends the records as one run of UTF-16, and their bounds in it; undefined if they are invalid or too long. */
  toUtf16(
    bytes: Uint8Array,
    starts: Int32Array,
    ends: Int32Array,
  ): { bytes: Uint8Array; starts: Int32Array; ends: Int32Array } | undefined {
    const count = starts.length;
    const run = bytes.subarray(starts[0], ends[count - 1]);
    if (run.length > this.capacity || count > LARGEST_CHUNK) return undefined;
    this.#load(run);
    this.starts.set(starts);
    this.ends.set(ends);
    const length = this.#exports.toUtf16(count, starts[0]);
    if (length < 0) return undefined;
    const wide = new Uint8Array(this.#input.buffer, this.#exports.UTF16.value, length);
    return { bytes: wide, starts: this.starts.subarray(0, count), ends: this.ends.subarray(0, count) };
  }

  #load(bytes: Uint8Array): number {
    const isInPlace = bytes.byteOffset === this.#input.byteOffset && bytes.buffer === this.#input.buffer;
    if (!isInPlace) this.#input.set(bytes);
    this.#input.fill(0, bytes.length, bytes.length + SLACK);
    return bytes.length;
  }
}

const kernel = /* @__PURE__ */ new Kernel<ScanExports>("scanning", base64);
let shared: ScanKernel | undefined;

/** This thread's scan kernel; undefined where WebAssembly is forbidden. */
export function scanKernel(): ScanKernel | undefined {
  if (!shared && kernel.isAvailable) shared = new ScanKernel(kernel.acquire());
  return shared;
}

/** The kernel, or else the same work in script. */
export const scanEngine = (): ScanEngine => scanKernel() ?? new ScanScript();
