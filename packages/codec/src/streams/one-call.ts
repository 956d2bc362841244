import { type Channel, memorySink, type WaitOptions, XioError } from "@x/channel";
import { checkBytes, checkCount, onAbort } from "@x/channel/internal";
import { type CompressingOptions, compressing } from "./compressing";
import { type DecompressingOptions, decompressing } from "./decompressing";

/** What `compress` writes. */
export interface CompressOptions extends Omit<CompressingOptions, "bufferSize">, WaitOptions {}

/** How `decompress` reads its input. */
export interface DecompressOptions extends Omit<DecompressingOptions, "bufferSize">, WaitOptions {
  /** Rejects with `ERR_LIMIT` as soon as the output is larger than this; 1 GiB by default. */
  maxOutputBytes?: number;
}

const DEFAULT_MAX_OUTPUT = 2 ** 30;
const FIRST_CAPACITY = 4096;

/** Compresses bytes that are all in memory. They must stay as they are until it settles. */
export async function compress(bytes: Uint8Array, options: CompressOptions): Promise<Uint8Array> {
  checkBytes("bytes", bytes);
  const { signal } = options;
  signal?.throwIfAborted();
  const output = memorySink();
  const sink = compressing(output, options);
  const stop = onAbort(signal, () => void sink.abort());
  try {
    await sink.write(bytes);
    await sink.close();
    signal?.throwIfAborted();
    return output.bytes().slice();
  } catch (error) {
    await sink.abort();
    throw signal?.aborted ? signal.reason : error;
  } finally {
    stop();
  }
}

function channelOver(bytes: Uint8Array): Channel {
  let rest = bytes;
  return {
    async read(into) {
      const part = rest.subarray(0, into.length);
      into.set(part);
      rest = rest.subarray(part.length);
      return part.length || null;
    },
    async close() {},
  };
}

/**
 * Decodes bytes that are all in memory. Memory follows the output, never a size that the data states.
 *
 * @example
 * ```js
 * import { compress, decompress } from "@x/codec";
 *
 * const packed = await compress(new TextEncoder().encode("hello"), { format: "gzip" });
 * console.log(new TextDecoder().decode(await decompress(packed))); // hello
 * ```
 */
export async function decompress(bytes: Uint8Array, options: DecompressOptions = {}): Promise<Uint8Array> {
  checkBytes("bytes", bytes);
  const { maxOutputBytes = DEFAULT_MAX_OUTPUT, signal } = options;
  if (maxOutputBytes !== Number.POSITIVE_INFINITY) checkCount("maxOutputBytes", maxOutputBytes);
  const channel = decompressing(channelOver(bytes), options);
  const resized = (old: Uint8Array, size: number): Uint8Array => {
    const fresh = new Uint8Array(size);
    fresh.set(old.subarray(0, size));
    return fresh;
  };
  try {
    let output: Uint8Array = new Uint8Array(0);
    for (let length = 0; length <= maxOutputBytes; ) {
      if (length === output.length) {
        output = resized(
          output,
          Math.min(2 * Math.max(length, bytes.length, FIRST_CAPACITY), maxOutputBytes + 1),
        );
      }
      const count = await channel.read(output.subarray(length), { signal });
      if (count === null) return resized(output, length);
      length += count;
    }
    const message = `the data decodes to more than ${maxOutputBytes} bytes; raise maxOutputBytes, or stream it with decompressing()`;
    throw new XioError("ERR_LIMIT", message);
  } finally {
    await channel.close();
  }
}
