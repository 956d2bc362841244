import { checkChannel, checkCount } from "../arguments";
import type { Channel, WaitOptions } from "../contracts";

/** How a channel is cut into chunks. */
export interface ChunkOptions extends WaitOptions {
  /** The most bytes in a chunk: 256 KiB by default. */
  chunkSize?: number;
}

/** Returns a function that reads the next chunk. A short one is copied, so that it pins no large buffer. */
function chunkReader(
  channel: Channel,
  { chunkSize = 256 * 1024, signal }: ChunkOptions,
): () => Promise<Uint8Array | null> {
  checkCount("chunkSize", chunkSize, 1);
  let buffer = new Uint8Array(0);
  return async () => {
    if (buffer.length === 0) buffer = new Uint8Array(chunkSize);
    const count = await channel.read(buffer, { signal });
    if (count === null) return null;
    if (count * 2 <= chunkSize) return buffer.slice(0, count);
    const chunk = buffer.subarray(0, count);
    buffer = new Uint8Array(0);
    return chunk;
  };
}

/**
 * The rest of a channel as chunks that stay valid. The channel is closed when the loop ends, in any way.
 * Node's `pipeline` and `Readable.from` take the result as it is.
 */
export async function* channelChunks(
  channel: Channel,
  options: ChunkOptions = {},
): AsyncIterable<Uint8Array> {
  checkChannel(channel);
  try {
    const next = chunkReader(channel, options);
    for (let chunk = await next(); chunk; chunk = await next()) yield chunk;
  } finally {
    await channel.close();
  }
}

/** The rest of a channel as a web stream, which closes the channel when it ends, fails or is cancelled. */
export function channelToStream(channel: Channel, options: ChunkOptions = {}): ReadableStream<Uint8Array> {
  checkChannel(channel);
  const next = chunkReader(channel, options);
  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        const chunk = await next().catch(async (error) => {
          await channel.close();
          throw error;
        });
        if (chunk) return controller.enqueue(chunk);
        await channel.close();
        controller.close();
      },
      cancel: () => channel.close(),
    },
    { highWaterMark: 0 },
  );
}
