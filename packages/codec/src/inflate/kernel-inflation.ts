import type { Input } from "../engine/input";
import { type Inflation, type InflationStop, type Resumption, WINDOW } from "./inflation";
import { type InflateExports, STOPS } from "./kernel-exports";

/** Drives one instance of the inflate kernel over any `Input`, a stream at a time. */
export class KernelInflation implements Inflation {
  output: Uint8Array = new Uint8Array(0);
  bit = 0;

  protected readonly kernel: InflateExports;
  protected readonly memory: Uint8Array;
  readonly #input: Uint8Array;
  readonly #outputBase: number;
  /** The input, and the stored range of it, that is in the kernel's memory. */
  #loaded: Input | undefined;
  #loadedStart = 0;
  #loadedEnd = 0;
  #starved = true;

  constructor(kernel: InflateExports) {
    this.kernel = kernel;
    this.memory = new Uint8Array(kernel.memory.buffer);
    this.#input = new Uint8Array(kernel.memory.buffer, kernel.INPUT.value, kernel.INPUT_CAPACITY.value);
    this.#outputBase = kernel.OUTPUT.value;
  }

  get crc(): number {
    return this.kernel.crc.value >>> 0;
  }

  begin(from?: Resumption): void {
    const window = from?.window.subarray(-WINDOW);
    if (window) this.memory.set(window, this.#outputBase);
    this.kernel.begin(window?.length ?? 0, from?.crc ?? 0);
    this.bit = from?.bit ?? 0;
  }

  run(input: Input, stop: number): InflationStop {
    const { kernel } = this;
    const { position } = input;
    const isLoaded = input === this.#loaded && position >= this.#loadedStart && position < this.#loadedEnd;
    if (this.#starved || !isLoaded) this.#load(input);
    const stopByte = Math.max(0, Math.min(stop - this.#loadedStart, this.#input.length + 1));
    const outcome = STOPS[kernel.inflate((position - this.#loadedStart) * 8 + this.bit, stopByte * 8)];
    const reached = kernel.bitPosition() + (outcome === "stream-end" ? 7 : 0);
    input.seek(this.#loadedStart + (reached >> 3));
    this.bit = reached & 7;
    this.takeOutput();
    this.#starved = outcome === "needs-input";
    return this.#starved && this.#loadedEnd < input.filled ? "output-full" : outcome;
  }

  /** Lends what a stream of up to 64 KiB gives; undefined unless it is sound, small, and ends with `bytes`. */
  inflateWhole(bytes: Uint8Array): Uint8Array | undefined {
    const { kernel } = this;
    this.loadApart(bytes);
    kernel.begin(0, 0);
    const isWhole =
      STOPS[kernel.inflate(0, -1)] === "stream-end" && (kernel.bitPosition() + 7) >> 3 === bytes.length;
    return isWhole ? this.memory.subarray(this.#outputBase, kernel.outputEnd()) : undefined;
  }

  windowBefore(): Uint8Array {
    const end = this.output.byteOffset;
    return this.memory.subarray(Math.max(this.#outputBase, end - WINDOW), end);
  }

  protected takeOutput(): void {
    this.output = this.memory.subarray(this.kernel.outputStart.value, this.kernel.outputEnd());
  }

  /** Gives the kernel bytes that are not those of an `Input`, so the next run loads its own again. */
  protected loadApart(bytes: Uint8Array): void {
    this.#starved = true;
    this.#input.set(bytes);
    this.kernel.setInput(bytes.length);
  }

  #load(input: Input): void {
    const bytes = input.view.subarray(0, this.#input.length);
    this.#input.set(bytes);
    this.kernel.setInput(bytes.length);
    this.#loaded = input;
    this.#loadedStart = input.position;
    this.#loadedEnd = input.position + bytes.length;
  }
}
