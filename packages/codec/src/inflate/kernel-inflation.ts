import type { Input } from "../engine/input";
import { type Inflation, type InflationStop, type Resumption, WINDOW } from "./inflation";

export interface InflateExports {
  readonly memory: WebAssembly.Memory;
  readonly INPUT: WebAssembly.Global;
  readonly INPUT_CAPACITY: WebAssembly.Global;
  readonly OUTPUT: WebAssembly.Global;
  readonly outputStart: WebAssembly.Global;
  readonly crc: WebAssembly.Global;
  begin(windowLength: number, crc: number): void;
  setInput(length: number): void;
  inflate(bit: number, stopBit: number): number;
  bitPosition(): number;
  outputEnd(): number;
}

/** By the kernel's `Status`. */
const STOPS: readonly InflationStop[] = [
  "block-end",
  "stream-end",
  "needs-input",
  "output-full",
  "output-full",
  { fault: "a block has an unknown type" },
  { fault: "a stored block's length does not match its complement" },
  { fault: "a block's code lengths are invalid" },
  { fault: "a code stands for no symbol" },
  { fault: "a match reaches back before the start of the data" },
];

/** Drives one instance of the inflate kernel over any `Input`, a stream at a time. */
export class KernelInflation implements Inflation {
  output: Uint8Array = new Uint8Array(0);
  bit = 0;

  readonly #kernel: InflateExports;
  readonly #memory: Uint8Array;
  readonly #input: Uint8Array;
  readonly #outputBase: number;
  /** The input, and the stored range of it, that is in the kernel's memory. */
  #loaded: Input | undefined;
  #loadedStart = 0;
  #loadedEnd = 0;
  #starved = true;

  constructor(kernel: InflateExports) {
    this.#kernel = kernel;
    this.#memory = new Uint8Array(kernel.memory.buffer);
    this.#input = new Uint8Array(kernel.memory.buffer, kernel.INPUT.value, kernel.INPUT_CAPACITY.value);
    this.#outputBase = kernel.OUTPUT.value;
  }

  get crc(): number {
    return this.#kernel.crc.value >>> 0;
  }

  begin(from?: Resumption): void {
    const window = from?.window.subarray(-WINDOW) ?? new Uint8Array(0);
    this.#memory.set(window, this.#outputBase);
    this.#kernel.begin(window.length, from?.crc ?? 0);
    this.bit = from?.bit ?? 0;
  }

  run(input: Input, stop: number): InflationStop {
    const kernel = this.#kernel;
    const { position } = input;
    const isLoaded = input === this.#loaded && position >= this.#loadedStart && position < this.#loadedEnd;
    if (this.#starved || !isLoaded) this.#load(input);
    const stopByte = Math.max(0, Math.min(stop - this.#loadedStart, this.#input.length + 1));
    const outcome = STOPS[kernel.inflate((position - this.#loadedStart) * 8 + this.bit, stopByte * 8)];
    const reached = kernel.bitPosition() + (outcome === "stream-end" ? 7 : 0);
    input.seek(this.#loadedStart + (reached >> 3));
    this.bit = reached & 7;
    this.output = this.#memory.subarray(kernel.outputStart.value, kernel.outputEnd());
    this.#starved = outcome === "needs-input";
    return this.#starved && this.#loadedEnd < input.filled ? "output-full" : outcome;
  }

  /** Lends what a stream of up to 64 KiB gives; undefined unless it is sound, small, and ends with `bytes`. */
  inflateWhole(bytes: Uint8Array): Uint8Array | undefined {
    const kernel = this.#kernel;
    this.#starved = true;
    this.#input.set(bytes);
    kernel.setInput(bytes.length);
    kernel.begin(0, 0);
    const isWhole =
      STOPS[kernel.inflate(0, -1)] === "stream-end" && (kernel.bitPosition() + 7) >> 3 === bytes.length;
    return isWhole ? this.#memory.subarray(this.#outputBase, kernel.outputEnd()) : undefined;
  }

  windowBefore(): Uint8Array {
    const end = this.output.byteOffset;
    return this.#memory.subarray(Math.max(this.#outputBase, end - WINDOW), end);
  }

  #load(input: Input): void {
    const bytes = input.view.subarray(0, this.#input.length);
    this.#input.set(bytes);
    this.#kernel.setInput(bytes.length);
    this.#loaded = input;
    this.#loadedStart = input.position;
    this.#loadedEnd = input.position + bytes.length;
  }
}
