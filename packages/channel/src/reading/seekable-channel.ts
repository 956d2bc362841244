import { checkCount, refuseOpenFile } from "../arguments";
import type { Channel, Source } from "../contracts";
import { guardChannel } from "../guards/channel";
import { checkReadCount, truncatedError } from "./read-fully";

/** A channel with a cursor that can be moved. */
export interface SeekableChannel extends Channel, AsyncDisposable {
  /** That of the source. */
  readonly size: number;
  /** Where the next read starts. */
  readonly position: number;
  /** Moves the cursor, without I/O. At or past `size`, reads give null. */
  seek(position: number): void;
}

/**
 * Reads a source in order, from `position`. Between seeks a remote source is read as one download.
 * Closing the channel leaves the source open, so that many channels can share it.
 */
export function seekableChannel(source: Source, position = 0): SeekableChannel {
  refuseOpenFile(source);
  checkCount("position", position);
  const { size } = source;
  let seeks = 0;
  let run: { channel: Channel; position: number } | undefined;

  async function endRun(): Promise<void> {
    const ended = run;
    run = undefined;
    await ended?.channel.close();
  }

  async function readFrom(start: number, into: Uint8Array, signal?: AbortSignal): Promise<number> {
    if (!source.channel) return source.readAt(into, start, { signal });
    const stale = run?.position === start ? undefined : run;
    if (!run || stale) run = { channel: source.channel(start, size), position: start };
    const current = run;
    try {
      await stale?.channel.close();
      const count = (await current.channel.read(into, { signal })) ?? 0;
      current.position += count;
      return count;
    } catch (error) {
      await endRun();
      throw error;
    }
  }

  const channel = guardChannel({
    async read(into, signal) {
      const [start, seeksBefore] = [position, seeks];
      if (start >= size) return null;
      const count = await readFrom(start, into.subarray(0, size - start), signal);
      checkReadCount("readAt", count, 0, into.length);
      if (count === 0) throw truncatedError(start, size, start);
      if (seeks === seeksBefore) position += count;
      return count;
    },
    close: endRun,
  });

  return {
    ...channel,
    size,
    get position() {
      return position;
    },
    seek(to) {
      checkCount("position", to);
      position = to;
      seeks++;
    },
  };
}
