import type { XioError } from "@x/channel";
import { checkBytes, closedError } from "@x/channel/internal";
import {
  Z_BUF_ERROR,
  Z_NEED_DICT,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateSetDictionary,
} from "pako";
import { adler32InScript } from "../checksum/adler32-in-script";
import { corrupt } from "../engine/faults";
import { checkNewInput, choose, noDictionary } from "./checks";
import type { Decompressor } from "./contracts";
import { type DeflateWrapping, WINDOW_BITS } from "./wrapping";

/** What an `Inflater` expects its input to be. */
export interface InflaterOptions {
  /** `zlib` by default. */
  format?: DeflateWrapping;
}

const NOTHING = /* @__PURE__ */ new Uint8Array(0);

/** A `Decompressor` for zlib, raw deflate or one gzip member. It needs no WebAssembly. */
export class Inflater implements Decompressor, Disposable {
  #format: DeflateWrapping = "zlib";
  #stream = new ZStream();
  /** `full`: the last call filled its buffer, so more may follow without input. */
  #state: "going" | "full" | "dictionary" | "finished" | "closed" | XioError = "going";
  /** One that was given before the stream asked for it. */
  #dictionary: Uint8Array | undefined;
  #bytesRead = 0;
  #bytesWritten = 0;

  constructor(options?: InflaterOptions) {
    this.reset(options);
  }

  get needsInput(): boolean {
    return this.#state === "going" && this.#stream.avail_in === 0;
  }

  get needsDictionary(): boolean {
    return this.#state === "dictionary";
  }

  get finished(): boolean {
    return this.#state === "finished";
  }

  get remaining(): number {
    return this.#stream.avail_in;
  }

  get bytesRead(): number {
    return this.#bytesRead;
  }

  get bytesWritten(): number {
    return this.#bytesWritten;
  }

  /**
   * While `needsDictionary`, the Adler-32 of the dictionary that is wanted. Otherwise the checksum of
   * the output so far: Adler-32, or CRC-32 for gzip.
   */
  get adler(): number {
    return this.#stream.adler >>> 0;
  }

  setInput(bytes: Uint8Array): void {
    const stream = this.#open();
    checkNewInput(bytes, stream.avail_in);
    stream.input = bytes;
    stream.next_in = 0;
    stream.avail_in = bytes.length;
  }

  /**
   * For zlib, when `needsDictionary` or ahead of it; the wrong one throws `RangeError` and another may
   * be tried. For raw deflate, before the data that refers to it.
   */
  setDictionary(bytes: Uint8Array): void {
    const stream = this.#open();
    checkBytes("bytes", bytes);
    if (this.#format === "gzip") throw noDictionary("gzip");
    if (this.#format === "zlib" && !this.needsDictionary) this.#dictionary = Uint8Array.from(bytes);
    else if (zlibInflateSetDictionary(stream, bytes) !== Z_OK) {
      throw new RangeError(`the data needs the dictionary whose Adler-32 is 0x${this.adler.toString(16)}`);
    } else if (this.needsDictionary) this.#state = "going";
  }

  decompress(into: Uint8Array): number {
    const stream = this.#open();
    checkBytes("into", into);
    if (typeof this.#state === "object") throw this.#state;
    if (this.finished || this.needsDictionary) return 0;
    const available = stream.avail_in;
    stream.output = into as Uint8Array<ArrayBuffer>;
    stream.next_out = 0;
    stream.avail_out = into.length;
    let status = zlibInflate(stream, Z_NO_FLUSH);
    if (status === Z_NEED_DICT && this.#dictionary) {
      if (zlibInflateSetDictionary(stream, this.#dictionary) === Z_OK)
        status = zlibInflate(stream, Z_NO_FLUSH);
    }
    const count = stream.next_out;
    this.#bytesRead += available - stream.avail_in;
    this.#bytesWritten += count;
    if (this.#format === "raw") stream.adler = adler32InScript(into.subarray(0, count), this.adler);

    if (status === Z_STREAM_END) this.#state = "finished";
    else if (status === Z_NEED_DICT) this.#state = "dictionary";
    else if (status === Z_OK || status === Z_BUF_ERROR) this.#state = stream.avail_out ? "going" : "full";
    else {
      this.#state = corrupt(this.#format === "raw" ? "deflate" : this.#format, this.#bytesRead, stream.msg);
      if (count === 0) throw this.#state;
    }
    return count;
  }

  /** Gets ready for a new stream, in another format if one is given. */
  reset(options: InflaterOptions = {}): void {
    this.#open();
    const { format = this.#format } = options;
    const stream = new ZStream();
    zlibInflateInit2(stream, choose("format", format, WINDOW_BITS));
    stream.input = NOTHING;
    stream.adler = format === "gzip" ? 0 : 1;
    this.#stream = stream;
    this.#format = format;
    this.#state = "going";
    this.#dictionary = undefined;
    this.#bytesRead = 0;
    this.#bytesWritten = 0;
  }

  close(): void {
    this.#state = "closed";
    this.#stream = new ZStream();
    this.#dictionary = undefined;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #open(): ZStream {
    if (this.#state === "closed") throw closedError("The decompressor");
    return this.#stream;
  }
}
