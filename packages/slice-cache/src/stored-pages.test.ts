import { describe, expect, it, vi } from "vitest";
import { counting, sequence, settle } from "../test/backend";
import { cached } from "./index";

const identity = { key: "rows", version: "1" };

function mapStore() {
  const pages = new Map();
  return {
    pages,
    get: async (key) => pages.get(key),
    set: (key, items) => settle().then(() => void pages.set(key, items.slice())),
  };
}

/** Reads through a new cache, and returns the loads that it made. */
async function session(options, start, end) {
  const { cache, read, ranges } = counting({ identity, ...options });
  expect(await read(start, end)).toEqual(sequence(start, Math.min(end, options.length ?? end)));
  await cache.close();
  return ranges();
}

describe("a cache with a store", () => {
  it("loads only the runs of pages that the store lacks", async () => {
    const options = { store: mapStore(), size: 95, length: 95 };
    await session(options, 25, 35);
    await session(options, 60, 61);
    expect(await session(options, 0, 95)).toEqual(["0-20", "40-60", "70-95"]);
    expect(await session(options, 0, 95)).toEqual([]);
  });

  it("remembers where data of unknown size ends", async () => {
    const options = { store: mapStore(), type: Array, length: 25 };
    await session(options, 0, 22);
    expect(await session(options, 0, 50)).toEqual([]);
  });

  it("remembers where a stream of unknown size ends", async () => {
    const options = { store: mapStore(), length: 25 };
    async function* load(start) {
      for (const item of sequence(start, 25)) yield Float64Array.of(item);
    }
    await session({ ...options, load }, 0, 50);
    expect(await session(options, 0, 50)).toEqual([]);
  });

  it.each([
    { identity: { key: "rows", version: "2" } },
    { identity: { key: "other rows", version: "1" } },
    { pageSize: 20 },
    { type: Uint8Array },
  ])("shares nothing with a cache that has %o", async (change) => {
    const store = mapStore();
    await session({ store }, 0, 20);
    expect(await session({ store, ...change }, 0, 20)).toEqual(["0-20"]);
  });

  it("keeps nothing of data without an identity", async () => {
    const store = mapStore();
    await session({ store, identity: undefined }, 0, 20);
    expect(store.pages.size).toBe(0);
  });

  it.each([
    ["fails", () => Promise.reject(new Error("Broken"))],
    ["throws", () => JSON.parse("{")],
    ["gives a page of the wrong length", async () => new Float64Array(9)],
    ["gives something else", async () => "0123456789"],
  ])("works when the store %s", async (_, call) => {
    expect(await session({ store: { get: call, set: call }, size: 20 }, 0, 20)).toEqual(["0-20"]);
  });

  it("stores the whole pages at both ends of a channel, by the time it is closed", async () => {
    const store = mapStore();
    const { cache } = counting({ store, identity });
    const channel = cache.channel(5, 25);
    while (await channel.read(new Float64Array(30)));
    await Promise.all([channel.close(), cache.close()]);
    expect([...store.pages.values()].flatMap((page) => [...page])).toEqual(sequence(0, 30));
  });

  it("keeps no page of a source that has changed under it", async () => {
    const store = mapStore();
    const assertUnchanged = vi.fn().mockRejectedValue(new Error("Changed"));
    const inner = { size: 9, identity, assertUnchanged, readAt: async () => 9, close: async () => {} };
    const source = cached(inner, { store });
    await source.readAt(new Uint8Array(9), 0);
    await source.close();
    expect([assertUnchanged.mock.calls.length, store.pages.size]).toEqual([1, 0]);
  });
});
