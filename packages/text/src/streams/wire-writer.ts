import { checkBytes, kindOf } from "../arguments";
import { closedError } from "../errors";
import { Text, type TextLike } from "../text";
import { encodeUtf8, type Utf8Options } from "../utf8";
import { encodeVInt } from "../vint";
import { checkWritable, type TextWireOptions } from "../wire";

/** What a `WireWriter` writes to: a sink of `@x/channel`, or the writer of a web stream. */
export interface WireOutput {
  /** Takes all the bytes, and may keep them. */
  write(bytes: Uint8Array): Promise<void>;
  /** Completes the output. */
  close(): Promise<void>;
  /** Gives up instead of closing. */
  abort?(reason?: unknown): Promise<void>;
}

const CHUNK_BYTES = 64 * 1024;

/**
 * Writes texts and integers in Hadoop's wire form to a sink. A value is copied during the call, and one that is
 * refused writes nothing. Await each call, which is how a slow sink holds the writer back. A failure of the sink is final.
 *
 * @example
 * ```js
 * import { memorySink } from "@x/channel";
 * import { WireWriter } from "@x/text";
 *
 * const sink = memorySink();
 * const writer = new WireWriter(sink);
 * await writer.writeString("hi");
 * await writer.writeVInt(7);
 * await writer.close();
 * console.log(sink.bytes().join(" ")); // 2 104 105 7
 * ```
 */
export class WireWriter {
  readonly #output: WireOutput;
  /** Its first `#gathered` bytes have not been sent. */
  #buffer = new Uint8Array(CHUNK_BYTES);
  #gathered = 0;
  #sent = 0;
  /** The writes to the output, one after another. It stays rejected once one has failed. */
  #sending: Promise<void> = Promise.resolve();
  #closing: Promise<void> | undefined;
  #aborting: Promise<void> | undefined;

  /** Takes over `output`, and closes or aborts it. */
  constructor(output: WireOutput) {
    const { write, close, cork } = Object(output);
    // A Node stream has `write` too, but tells neither when it is done nor that it failed.
    if (typeof write !== "function" || typeof close !== "function" || cork) {
      const advice = "use sinkFromStream() of @x/channel, or a web stream's getWriter()";
      throw new TypeError(`Expected a sink, got ${cork ? "a Node stream" : kindOf(output)}: ${advice}`);
    }
    this.#output = output;
  }

  /** The number of bytes written, which is where the next value starts. */
  get position(): number {
    return this.#sent + this.#gathered;
  }

  /** Writes a text's length and bytes, which are not validated. */
  async writeText(text: TextLike, options?: TextWireOptions): Promise<void> {
    // `new Text` would take a missing value for an empty one.
    if (text === undefined) throw new TypeError("Expected a text, a string or bytes, got undefined");
    const value = text instanceof Text ? text : new Text(text);
    checkWritable(value.length, this.position, options);
    const offset = this.#reserve(value.serializedLength);
    value.serializeInto(this.#buffer, offset);
    await this.#sendIfFull();
  }

  /** Writes a string as a text. A lone surrogate is refused, unless `invalid` is `"replace"`. */
  async writeString(value: string, options?: TextWireOptions & Utf8Options): Promise<void> {
    await this.writeText(encodeUtf8(value, options), options);
  }

  /** Writes a signed 64-bit integer in the variable-length form. */
  async writeVInt(value: number | bigint): Promise<void> {
    await this.writeBytes(encodeVInt(value));
  }

  /** Writes bytes as they are, for a field of any other type. */
  async writeBytes(bytes: Uint8Array): Promise<void> {
    checkBytes(bytes);
    const offset = this.#reserve(bytes.length);
    this.#buffer.set(bytes, offset);
    await this.#sendIfFull();
  }

  /** Hands all that has been written to the output. */
  async flush(): Promise<void> {
    this.#checkOpen();
    await this.#send();
  }

  /** Flushes, and completes the output. If a write has failed, it aborts the output and rejects. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  /** Drops what has not been sent and aborts the output, or closes one that has no `abort`. After `close` it does nothing. */
  async abort(reason?: unknown): Promise<void> {
    if (!this.#closing) await this.#abortOutput(reason);
  }

  /** As `abort`: only `close` completes the output, because an error may be why the scope was left. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.abort();
  }

  #checkOpen(): void {
    if (this.#closing || this.#aborting) throw closedError("The writer");
  }

  /** Makes room for `count` more bytes, perhaps in a new buffer, and returns their offset in it. */
  #reserve(count: number): number {
    this.#checkOpen();
    const offset = this.#gathered;
    if (offset + count > this.#buffer.length) {
      const buffer = new Uint8Array(offset + count);
      buffer.set(this.#buffer.subarray(0, offset));
      this.#buffer = buffer;
    }
    this.#gathered += count;
    return offset;
  }

  #sendIfFull(): Promise<void> {
    return this.#gathered >= CHUNK_BYTES ? this.#send() : this.#sending;
  }

  #send(): Promise<void> {
    if (this.#gathered === 0) return this.#sending;
    // The output gets bytes of its own, since a web stream keeps what it is given.
    const isOutgrown = this.#buffer.length > CHUNK_BYTES;
    const chunk = isOutgrown ? this.#buffer : this.#buffer.slice(0, this.#gathered);
    if (isOutgrown) this.#buffer = new Uint8Array(CHUNK_BYTES);
    this.#sent += this.#gathered;
    this.#gathered = 0;
    this.#sending = this.#sending.then(() => {
      if (this.#aborting) throw closedError("The writer");
      return this.#output.write(chunk);
    });
    return this.#sending;
  }

  async #close(): Promise<void> {
    if (this.#aborting) throw closedError("The writer");
    try {
      await this.#send();
    } catch (error) {
      // The write's failure says more than a failure to abort would.
      await this.#abortOutput(error).catch(() => {});
      throw error;
    }
    await this.#output.close();
  }

  #abortOutput(reason: unknown): Promise<void> {
    const output = this.#output;
    this.#aborting ??= Promise.resolve(output.abort ? output.abort(reason) : output.close());
    return this.#aborting;
  }
}
