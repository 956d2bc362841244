import type { Channel } from "@x/channel";
import { abortable, guardChannel } from "@x/channel/internal";
import { crc32 } from "@x/codec/internal/crc32";
import type { MemberBytes } from "../members/member-source";
import { type Expected, wrongCrcError } from "./content";

/**
 * Computes the CRC of a member from the reads that pass. Reads may finish in any order, so one that carries on
 * from those before it joins a queue when it is issued, and is summed when they have all settled.
 */
class CrcWatch {
  readonly #expected: Expected;
  /** `#crc` is that of the bytes before this position. */
  #summed = 0;
  #crc = 0;
  /** How far the sum will reach if the reads in the queue succeed. */
  #promised = 0;
  #queued = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(expected: Expected) {
    this.#expected = expected;
  }

  /** Runs `read`, which puts bytes from `position` on in `into` and returns their count. */
  async watch(
    into: Uint8Array,
    position: number,
    read: () => Promise<number>,
    signal?: AbortSignal,
  ): Promise<number> {
    const end = position + into.length;
    const carriesOn = position <= this.#promised && end > this.#summed;
    const count = await (carriesOn ? this.#enqueue(into, position, read, signal) : read());
    const { size, crc, name } = this.#expected;
    if (position + count === size && this.#summed === size && this.#crc !== crc) throw wrongCrcError(name);
    return count;
  }

  #enqueue(
    into: Uint8Array,
    position: number,
    read: () => Promise<number>,
    signal?: AbortSignal,
  ): Promise<number> {
    const earlier = this.#queue;
    this.#promised = Math.max(this.#promised, position + into.length);
    this.#queued++;
    const summing = read()
      .then(async (count) => {
        await abortable(earlier, signal);
        this.#sum(into.subarray(0, count), position);
        return count;
      })
      .finally(() => {
        // What a failed read had promised is given up, so that reads beyond it wait for nothing.
        if (--this.#queued === 0) this.#promised = this.#summed;
      });
    this.#queue = Promise.allSettled([earlier, summing]).then(() => {});
    return summing;
  }

  /** Adds the bytes that are new, unless a failed read has left a gap before them. */
  #sum(bytes: Uint8Array, position: number): void {
    if (position > this.#summed || position + bytes.length <= this.#summed) return;
    this.#crc = crc32(bytes.subarray(this.#summed - position), this.#crc);
    this.#summed = position + bytes.length;
  }
}

function watchedChannel(channel: Channel, start: number, crcWatch: CrcWatch): Channel {
  let position = start;
  return guardChannel({
    async read(into, signal) {
      const read = async (): Promise<number> => (await channel.read(into, { signal })) ?? 0;
      const count = await crcWatch.watch(into, position, read, signal);
      position += count;
      return count === 0 ? null : count;
    },
    close: () => channel.close(),
  });
}

/** The data of a member that is stored as it is, with its CRC checked as `ArchiveMember.source` describes. */
export function withCrcWatch({ size, fill, channel }: MemberBytes, expected: Expected): MemberBytes {
  // No read will ever complete an empty member.
  if (size === 0 && expected.crc !== 0) throw wrongCrcError(expected.name);
  const crcWatch = new CrcWatch(expected);
  return {
    size,
    async fill(into, position, signal) {
      async function read(): Promise<number> {
        await fill(into, position, signal);
        return into.length;
      }
      await crcWatch.watch(into, position, read, signal);
    },
    channel: channel && ((start, end) => watchedChannel(channel(start, end), start, crcWatch)),
  };
}
