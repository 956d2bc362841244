import { checkBytes } from "../arguments";
import type { Channel } from "../contracts";
import { onAbort } from "../waiting";
import { closedError, Lifetime } from "./lifetime";

/** What a kind of channel has to supply. */
export interface ChannelCore {
  /** Names what is lost if nobody closes the channel. */
  readonly holds?: string;
  /** As `Channel.read`, but `into` is never empty and no other read is under way. */
  read(into: Uint8Array, signal?: AbortSignal): Promise<number | null>;
  close?(): Promise<void> | void;
}

export const secondReaderError = (): TypeError =>
  new TypeError("A channel has one reader: wait for a read before starting the next");

/** Adds what the contract asks of every channel: checked arguments, one reader, one close. */
export function guardChannel(core: ChannelCore): Channel & AsyncDisposable {
  const lifetime = new Lifetime("The channel", core.holds);
  const close = (): Promise<void> => lifetime.end(() => core.close?.());
  let reading = false;
  return {
    async read(into, options) {
      checkBytes("into", into);
      lifetime.check(options?.signal);
      if (reading) throw secondReaderError();
      if (into.length === 0) return 0;
      reading = true;
      try {
        return await core.read(into, options?.signal);
      } finally {
        reading = false;
      }
    },
    close,
    [Symbol.asyncDispose]: close,
  };
}

/** Something that gives bytes in pieces of its own choosing. */
export interface ChunkSupply {
  readonly holds?: string;
  /** Lends the next chunk until the next call; null at the end. Not called again after the end or a failure. */
  next(): Promise<Uint8Array | null>;
  /** `waiting` tells that a call of `next` has not settled, and may never. */
  close(waiting: boolean): Promise<void> | void;
}

/**
 * A channel over chunks. An aborted read loses nothing, since its chunk goes to the next read, and
 * closing rejects a read that waits. The end and a failure are both final.
 */
export function chunkChannel(supply: ChunkSupply): Channel & AsyncDisposable {
  let chunk: Uint8Array | null = new Uint8Array(0);
  let failure: { error: unknown } | undefined;
  let waiting = false;
  let wake = (): void => {};

  async function pull(): Promise<void> {
    waiting = true;
    try {
      chunk = await supply.next();
    } catch (error) {
      failure ??= { error };
    }
    waiting = false;
    wake();
  }

  async function arrival(signal?: AbortSignal): Promise<void> {
    const woken = new Promise<void>((resolve) => {
      wake = resolve;
    });
    const stop = onAbort(signal, wake);
    if (!waiting) void pull();
    await woken;
    stop();
    signal?.throwIfAborted();
  }

  return guardChannel({
    holds: supply.holds,
    async read(into, signal) {
      while (chunk?.length === 0 && !failure) await arrival(signal);
      if (failure) throw failure.error;
      if (!chunk) return null;
      const count = Math.min(into.length, chunk.length);
      into.set(chunk.subarray(0, count));
      chunk = chunk.subarray(count);
      return count;
    },
    close() {
      failure = { error: closedError("The channel") };
      wake();
      return supply.close(waiting);
    },
  });
}
