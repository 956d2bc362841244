import {
  Z_BLOCK,
  Z_DATA_ERROR,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
  zlibInflateSetDictionary,
} from "pako";
import { crc32InScript } from "../checksum/crc32-in-script";
import type { Input } from "../engine/input";
import { type Inflation, type InflationStop, type Resumption, WINDOW } from "./inflation";

const OUTPUT_BYTES = 2 ** 18;
const RAW = -15;

// The fields of zlib's `data_type`.
const HELD_BITS = 63;
const IN_LAST_BLOCK = 64;
const AT_BLOCK_END = 128;

/** Inflates without WebAssembly, and stops at the same block positions as the kernel. */
export class PakoInflation implements Inflation {
  output: Uint8Array = new Uint8Array(0);
  crc = 0;
  bit = 0;

  readonly #stream = new ZStream();
  /** The window, then new output. */
  readonly #buffer = new Uint8Array(WINDOW + OUTPUT_BYTES);
  /** The input stands at the first byte of which pako holds unused bits. It has taken this many from there. */
  #taken = 0;
  #resumesInByte = false;

  constructor() {
    zlibInflateInit2(this.#stream, RAW);
    this.#stream.output = this.#buffer;
  }

  begin(from?: Resumption): void {
    const window = from?.window.subarray(-WINDOW) ?? new Uint8Array(0);
    zlibInflateReset(this.#stream);
    if (window.length > 0) zlibInflateSetDictionary(this.#stream, window);
    this.#buffer.set(window);
    this.#stream.next_out = window.length;
    this.#taken = 0;
    this.crc = from?.crc ?? 0;
    this.bit = from?.bit ?? 0;
    this.#resumesInByte = this.bit > 0;
  }

  run(input: Input, stop: number): InflationStop {
    const stream = this.#stream;
    if (stream.next_out === this.#buffer.length) {
      this.#buffer.copyWithin(0, -WINDOW);
      stream.next_out = WINDOW;
    }
    const start = stream.next_out;
    let outcome: InflationStop | undefined;
    while (!outcome) outcome = this.#step(input, stop);
    this.output = this.#buffer.subarray(start, stream.next_out);
    this.crc = crc32InScript(this.output, this.crc);
    return outcome;
  }

  windowBefore(): Uint8Array {
    const end = this.output.byteOffset;
    return this.#buffer.subarray(Math.max(0, end - WINDOW), end);
  }

  /** Decodes at most one block. Gives undefined to go on. */
  #step(input: Input, stop: number): InflationStop | undefined {
    const stream = this.#stream;
    const { view } = input;
    if (this.#resumesInByte) {
      if (view.length === 0) return "needs-input";
      // This is zlib's `inflatePrime`, which pako lacks.
      Object.assign(stream.state, { hold: view[0] >> this.bit, bits: 8 - this.bit });
      this.#taken = 1;
      this.#resumesInByte = false;
    }
    stream.input = view;
    stream.next_in = this.#taken;
    stream.avail_in = view.length - this.#taken;
    stream.avail_out = this.#buffer.length - stream.next_out;
    const status = zlibInflate(stream, Z_BLOCK);
    const held = stream.data_type & HELD_BITS;
    this.#taken = Math.ceil(held / 8);
    this.bit = -held & 7;
    input.skip(stream.next_in - this.#taken);

    if (status === Z_STREAM_END) return "stream-end";
    if (status === Z_DATA_ERROR) return { fault: stream.msg };
    if (!(stream.data_type & AT_BLOCK_END)) return stream.avail_out === 0 ? "output-full" : "needs-input";
    return input.position >= stop && !(stream.data_type & IN_LAST_BLOCK) ? "block-end" : undefined;
  }
}
