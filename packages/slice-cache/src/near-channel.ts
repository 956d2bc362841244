import type { Channel } from "@x/channel";
import { checkReadCount, guardChannel, truncatedError } from "@x/channel/internal";

const FIRST_STAGE = 256 * 1024;
const LARGEST_STAGE = 64 * 2 ** 20;
const GROWTH = 4;
/** A stage is quick if waiting for it takes no longer than these allow. */
const GRACE_MS = 30;
const BYTES_A_MS = 100_000;

type OpenChannel = (start: number, end: number) => Channel;

/**
 * Reads `[start, end)` on one connection, in growing stages, for as long as that is about as fast as a
 * processor takes bytes. Many requests at once would then cost more than they hide. After the first
 * slow stage, `distant` reads the rest. No stage is given up, so no byte is fetched twice.
 */
export function nearChannel(
  start: number,
  end: number,
  near: OpenChannel,
  distant: OpenChannel,
): Channel & AsyncDisposable {
  let position = start;
  let stage: { channel: Channel; size: number; end: number; waited: number } | undefined;
  let isClosed = false;

  async function nextStage(): Promise<NonNullable<typeof stage>> {
    await stage?.channel.close();
    const isQuick = !stage || stage.waited <= GRACE_MS + stage.size / BYTES_A_MS;
    const wanted = stage ? Math.min(stage.size * GROWTH, LARGEST_STAGE) : FIRST_STAGE;
    const stop = isQuick ? Math.min(end, position + wanted) : end;
    // A channel that is opened after `close` would never be closed.
    if (isClosed && stage) return stage;
    return {
      channel: (isQuick ? near : distant)(position, stop),
      size: stop - position,
      end: stop,
      waited: 0,
    };
  }

  return guardChannel({
    async read(into, signal) {
      if (position >= end) return null;
      if (!stage || position >= stage.end) stage = await nextStage();
      const part = into.subarray(0, stage.end - position);
      const asked = Date.now();
      const count = await stage.channel.read(part, { signal });
      stage.waited += Date.now() - asked;
      if (count === null) throw truncatedError(position, end, position);
      checkReadCount("read", count, 1, part.length);
      position += count;
      return count;
    },
    close() {
      isClosed = true;
      return stage?.channel.close();
    },
  });
}
