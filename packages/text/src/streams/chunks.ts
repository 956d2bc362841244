import { checkBytes, kindOf } from "../arguments";

/** What a `WireReader` reads: an async iterable such as a Node stream, a web stream, or a channel of `@x/channel`. */
export type WireInput =
  | AsyncIterable<Uint8Array>
  | ReadableStream<Uint8Array>
  | { read(into: Uint8Array): Promise<number | null>; close(): Promise<void> };

/** Either kind of input, as one. */
export interface Chunks {
  /** Lends the next chunk until the next call; null at the end. */
  next(): Promise<Uint8Array | null>;
  /** `isWaiting` tells that a call of `next` has not settled, and may never. */
  close(isWaiting: boolean): Promise<void>;
}

const CHUNK_BYTES = 64 * 1024;

function chunksOfChannel(channel: Extract<WireInput, { read: unknown }>): Chunks {
  const buffer = new Uint8Array(CHUNK_BYTES);
  return {
    async next() {
      const count = await channel.read(buffer);
      if (count === null) return null;
      if (Number.isInteger(count) && count > 0 && count <= buffer.length) return buffer.subarray(0, count);
      throw new TypeError(
        `A channel's read must give 1 to ${buffer.length}, or null at the end, got ${typeof count === "number" ? count : kindOf(count)}`,
      );
    },
    close: () => channel.close(),
  };
}

/** Through its reader, which can cancel a read that waits, and which every browser has. */
function chunksOfWebStream(stream: ReadableStream<unknown>): Chunks {
  const reader = stream.getReader();
  return {
    next: async () => chunkOf(await reader.read()),
    // It rejects only with the stream's own failure, which is for a read to report.
    close: () => reader.cancel().catch(() => {}),
  };
}

/** What a Node stream has beside its iterator. */
interface NodeStream {
  destroy?(): void;
  on?(event: "error", listener: () => void): void;
}

function chunksOfIterable(iterable: AsyncIterable<unknown> & NodeStream): Chunks {
  // A failure before the first read would end the process. The stream keeps it for that read.
  iterable.on?.("error", () => {});
  const iterator = iterable[Symbol.asyncIterator]();
  return {
    next: async () => chunkOf(await iterator.next()),
    async close(isWaiting) {
      // A generator's `return` queues behind a `next` that waits, so it is not awaited then.
      const returning = Promise.resolve(iterator.return?.());
      // A Node stream's iterator frees the stream only between two chunks.
      iterable.destroy?.();
      if (isWaiting) returning.catch(() => {});
      else await returning;
    },
  };
}

function chunkOf({ done, value }: { done?: boolean; value?: unknown }): Uint8Array | null {
  if (done) return null;
  checkBytes(value);
  return value;
}

export function chunksOf(input: WireInput): Chunks {
  const shape = Object(input);
  if (typeof shape.getReader === "function") return chunksOfWebStream(shape);
  // A Node stream has `read` too, and a channel of blocks is iterable too.
  if (typeof shape.read === "function" && !shape.pipe) return chunksOfChannel(shape);
  if (Symbol.asyncIterator in shape) return chunksOfIterable(shape);
  throw new TypeError(`Expected a channel, a stream or an async iterable of bytes, got ${kindOf(input)}`);
}
