import { setImmediate as settle } from "node:timers/promises";
import { expectBytes, Seeded } from "@x/harness";
import { describeChannelContract, describeSourceContract } from "@x/harness/contracts";
import { awkwardChannel, awkwardSource, drain } from "@x/harness/misbehaving";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { cached } from "./index";

const [KiB, MiB] = [2 ** 10, 2 ** 20];
const SMALL = { pageSize: 1000, maxItems: 20_000, maxRequest: 4500 };
const bytes = new Seeded().bytes(300_000);

/** A source that has a channel, and the channels that it has made. */
function streaming(content, how = {}) {
  const channels = [];
  const channel = (start, end) => {
    channels.push(awkwardChannel(content.subarray(start, end), { most: 3000, ...how }));
    return channels.at(-1);
  };
  return Object.assign(awkwardSource(content), { channel, channels });
}

/** A cache with the defaults over a terabyte, and what it has asked for. */
function overHuge() {
  const asked = { bytes: 0, reads: 0, end: 0, running: 0, mostAtOnce: 0 };
  async function readAt(into, position) {
    asked.bytes += into.length;
    asked.reads++;
    asked.end = Math.max(asked.end, position + into.length);
    asked.mostAtOnce = Math.max(asked.mostAtOnce, ++asked.running);
    await settle();
    asked.running--;
    return into.length;
  }
  const source = cached({ size: 2 ** 40, readAt, close: async () => {} });
  onTestFinished(() => source.close());
  return { source, asked };
}

describeSourceContract("cached", (content) => cached(awkwardSource(content)));
describeSourceContract("a small cache of short reads", (content) =>
  cached(awkwardSource(content, { most: 700 }), SMALL),
);
describeSourceContract("a small cache of channels", (content) => cached(streaming(content), SMALL));
describeChannelContract("a cache's channel", (content) => cached(streaming(content), SMALL).channel());

describe("cached", () => {
  it("passes on the name, the identity and the hints, but is not remote", async () => {
    const hints = { name: "a", identity: { key: "k", version: "1" }, mergeGap: 5, maxRead: 7000 };
    const inner = {
      ...awkwardSource(bytes),
      ...hints,
      remote: true,
      assertUnchanged: vi.fn(),
      close: vi.fn(),
    };
    const source = cached(inner);
    expect(source).toMatchObject(hints);
    expect(source.remote).toBeUndefined();
    await source.readAt(new Uint8Array(50_000), 0);
    expect(Math.max(...inner.reads.map(({ start, end }) => end - start))).toBe(7000);
    await source.assertUnchanged();
    await Promise.all([source.close(), source.close()]);
    expect([inner.assertUnchanged.mock.contexts, inner.close.mock.contexts]).toEqual([[inner], [inner]]);
  });

  it("streams from the source's channels, delivers what came before a fault, and closes them", async () => {
    const inner = streaming(bytes, { failAt: 5000 });
    const source = cached(inner);
    const channel = source.channel();
    const into = new Uint8Array(9000);
    let filled = 0;
    while (filled < 5000) filled += await channel.read(into.subarray(filled));
    expectBytes(into.subarray(0, filled), bytes.subarray(0, filled));
    await expect(source.readAt(into, 200_000)).rejects.toMatchObject({ code: "EIO" });
    await channel.close();
    await source.close();
    await settle();
    expect(inner.reads).toEqual([]);
    expect(inner.channels.filter(({ closed }) => !closed)).toEqual([]);
  });

  it("fails on a source that is shorter than it says", async () => {
    const source = cached({ ...awkwardSource(bytes), size: bytes.length + 1 });
    const channel = source.channel();
    await expect(drain(channel)).rejects.toMatchObject({ code: "ERR_TRUNCATED" });
    await Promise.all([channel.close(), source.close()]);
  });

  it.each([-1, undefined, 1e9])("delivers nothing of a read whose count is %s", async (count) => {
    const [read, close] = [async () => count, async () => {}];
    for (const channel of [undefined, () => ({ read, close })]) {
      await using source = cached({ size: 1000, readAt: read, channel, close });
      await expect(source.readAt(new Uint8Array(10), 0)).rejects.toThrow(/must return a count/);
    }
  });

  it("refuses what is not a source", () => {
    expect(() => cached(Promise.resolve(awkwardSource(bytes)))).toThrow(/needs a source/);
  });

  it("reads a range once, in large reads side by side, and nothing past it", async () => {
    const { source, asked } = overHuge();
    const [start, length] = [2 ** 39 + 5, 100 * MiB];
    const channel = source.channel(start, start + length);
    for (const into = new Uint8Array(MiB); (await channel.read(into)) !== null; );
    await channel.close();
    expect(asked).toMatchObject({ bytes: length, end: start + length, mostAtOnce: 24 });
    expect(asked.reads).toBeLessThan(120);
    expect(source.stats.itemsHeld).toBeLessThanOrEqual(32 * MiB);
  });

  it("fetches little for a channel that is dropped early", async () => {
    const { source, asked } = overHuge();
    const channel = source.channel();
    await channel.read(new Uint8Array(64 * KiB));
    await settle();
    await channel.close();
    expect(asked.bytes).toBeLessThanOrEqual(MiB);
  });

  it("keeps a channel to its own readAhead, even over a long remote range", async () => {
    const ends = [];
    const channel = (start, end) => {
      ends.push(end);
      return awkwardChannel(bytes.subarray(start, end));
    };
    await using source = cached({ ...awkwardSource(bytes), size: 2 ** 40, remote: true, channel });
    await using own = source.channel(0, undefined, { readAhead: 0 });
    await own.read(new Uint8Array(10));
    await settle();
    expect(ends).toEqual([64 * KiB]);
  });

  it("fetches little beyond short runs of positional reads, and reads ahead of a long one", async () => {
    const { source, asked } = overHuge();
    const into = new Uint8Array(128 * KiB);
    const run = async (start, reads) => {
      for (let i = 0; i < reads; i++) await source.readAt(into, start + i * into.length);
    };
    for (let probe = 1; probe <= 10; probe++) await run(probe * 1e9, 4);
    expect(asked.bytes).toBeLessThanOrEqual(10 * 640 * KiB);
    await run(0, 200);
    expect(asked.mostAtOnce).toBeGreaterThan(8);
  });
});
