import { checkBytes, closedError } from "@x/channel/internal";
import {
  Z_FINISH,
  Z_FULL_FLUSH,
  Z_NO_FLUSH,
  Z_STREAM_END,
  Z_SYNC_FLUSH,
  ZStream,
  zlibDeflate,
  zlibDeflateInit2,
  zlibDeflateSetDictionary,
} from "pako";
import { checkLevel, checkNewInput, choose, DEFLATE_LEVELS, noDictionary } from "./checks";
import type { Compressor, CompressorOptions } from "./contracts";
import { type DeflateWrapping, WINDOW_BITS } from "./wrapping";

/** What a `Deflater` writes. */
export interface DeflaterOptions extends CompressorOptions {
  /** `zlib` by default. */
  format?: DeflateWrapping;
  /** As in zlib: favour literals, use no matches, match only runs, or use only the fixed codes. */
  strategy?: "default" | "filtered" | "huffman-only" | "rle" | "fixed";
}

const STRATEGIES = { default: 0, filtered: 1, "huffman-only": 2, rle: 3, fixed: 4 } as const;
const METHOD_DEFLATE = 8;
const MEMORY_LEVEL = 8;
/** zlib repeats a flush marker each time that it fills its output, so tiny buffers are served from one of these. */
const STAGE_BYTES = 512;
const NOTHING: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** A `Compressor` for zlib, raw deflate or one gzip member. It needs no WebAssembly. */
export class Deflater implements Compressor, Disposable {
  #options: Required<DeflaterOptions> = { format: "zlib", level: DEFLATE_LEVELS.usual, strategy: "default" };
  #stream = new ZStream();
  #goal: Parameters<typeof zlibDeflate>[1] = Z_NO_FLUSH;
  readonly #stage = new Uint8Array(STAGE_BYTES);
  #staged = NOTHING;
  #begun = false;
  #ended = false;
  #closed = false;
  #bytesRead = 0;
  #bytesWritten = 0;

  constructor(options?: DeflaterOptions) {
    this.reset(options);
  }

  get needsInput(): boolean {
    const idle = this.#goal === Z_NO_FLUSH && this.#staged.length === 0;
    return idle && this.#stream.avail_in === 0 && !this.#closed;
  }

  get finished(): boolean {
    return this.#ended && this.#staged.length === 0;
  }

  get bytesRead(): number {
    return this.#bytesRead;
  }

  get bytesWritten(): number {
    return this.#bytesWritten;
  }

  setInput(bytes: Uint8Array): void {
    const stream = this.#open();
    checkNewInput(bytes, stream.avail_in, this.#goal === Z_FINISH);
    stream.input = bytes;
    stream.next_in = 0;
    stream.avail_in = bytes.length;
  }

  setDictionary(bytes: Uint8Array): void {
    const stream = this.#open();
    checkBytes("bytes", bytes);
    if (this.#options.format === "gzip") throw noDictionary("gzip");
    if (this.#begun) throw new TypeError("setDictionary() must come before compress(), and only once");
    this.#begun = true;
    zlibDeflateSetDictionary(stream, bytes);
  }

  /** After a `full` flush nothing refers to earlier data, so raw inflating can start there. */
  flush(mode: "sync" | "full" = "sync"): void {
    this.#open();
    const goal = choose("mode", mode, { sync: Z_SYNC_FLUSH, full: Z_FULL_FLUSH } as const);
    if (goal > this.#goal) this.#goal = goal;
  }

  finish(): void {
    this.#open();
    this.#goal = Z_FINISH;
  }

  compress(into: Uint8Array): number {
    this.#open();
    checkBytes("into", into);
    let count: number;
    if (this.#staged.length === 0 && into.length >= STAGE_BYTES) count = this.#deflate(into);
    else {
      if (this.#staged.length === 0) this.#staged = this.#stage.subarray(0, this.#deflate(this.#stage));
      count = Math.min(into.length, this.#staged.length);
      into.set(this.#staged.subarray(0, count));
      this.#staged = this.#staged.subarray(count);
    }
    this.#bytesWritten += count;
    return count;
  }

  reset(options: DeflaterOptions = {}): void {
    this.#open();
    const old = this.#options;
    const { format = old.format, level = old.level, strategy = old.strategy } = options;
    checkLevel(level);
    const stream = new ZStream();
    const bits = choose("format", format, WINDOW_BITS);
    zlibDeflateInit2(
      stream,
      level,
      METHOD_DEFLATE,
      bits,
      MEMORY_LEVEL,
      choose("strategy", strategy, STRATEGIES),
    );
    this.#options = { format, level, strategy };
    this.#stream = stream;
    this.#goal = Z_NO_FLUSH;
    this.#staged = NOTHING;
    this.#begun = false;
    this.#ended = false;
    this.#bytesRead = 0;
    this.#bytesWritten = 0;
  }

  close(): void {
    this.#closed = true;
    this.#stream = new ZStream();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #deflate(into: Uint8Array): number {
    if (this.#ended) return 0;
    const stream = this.#stream;
    const available = stream.avail_in;
    stream.output = into as Uint8Array<ArrayBuffer>;
    stream.next_out = 0;
    stream.avail_out = into.length;
    this.#begun = true;
    this.#ended = zlibDeflate(stream, this.#goal) === Z_STREAM_END;
    this.#bytesRead += available - stream.avail_in;
    if (this.#goal !== Z_FINISH && stream.avail_out > 0) this.#goal = Z_NO_FLUSH;
    return stream.next_out;
  }

  #open(): ZStream {
    if (this.#closed) throw closedError("The compressor");
    return this.#stream;
  }
}
