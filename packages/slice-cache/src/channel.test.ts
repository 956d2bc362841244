import { expect, it, onTestFinished } from "vitest";
import { counting, sequence, settle } from "../test/backend";

/** A function that makes one read of a new channel. */
function reader(cache, start, end) {
  const channel = cache.channel(start, end);
  onTestFinished(() => channel.close());
  const next = async (most) => {
    const into = new Float64Array(most);
    const count = await channel.read(into);
    return count && [...into.subarray(0, count)];
  };
  return Object.assign(next, { channel });
}

async function rest(next, step) {
  const items = [];
  for (let part = await next(step); part; part = await next(step)) items.push(...part);
  return items;
}

it("reads further ahead as it goes, up to readAhead, and only inside its range", async () => {
  const { cache, loads } = counting({ readAhead: 200, maxRequest: 40 });
  const next = reader(cache, 3, 1005);
  const leads = [];
  for (let position = 3; position < 1005; await settle()) {
    position += (await next(10)).length;
    leads.push(loads.at(-1).end - position);
  }
  expect(leads[0]).toBeLessThan(100);
  expect(Math.max(...leads)).toBeGreaterThan(160);
  expect(Math.max(...leads)).toBeLessThanOrEqual(210);
  expect([loads[0].start, loads.at(-1).end, cache.stats.misses]).toEqual([3, 1005, 1]);
});

it("loads each item once when channels with large reads share a small cache", async () => {
  const { cache } = counting({ maxItems: 120, readAhead: 500, maxRequest: 30 });
  const starts = [0, 1000, 2000];
  const results = await Promise.all(starts.map((start) => rest(reader(cache, start, start + 1000), 400)));
  expect(results.flat()).toEqual(sequence(0, 3000));
  expect(cache.stats.itemsLoaded).toBe(3000);
});

it("keeps a stream going between reads, even without read-ahead", async () => {
  const { cache } = counting({
    size: 50,
    readAhead: 0,
    async *load(start, end) {
      for (const item of sequence(start, end)) yield await settle().then(() => Float64Array.of(item));
    },
  });
  const next = reader(cache);
  expect(await next(50)).toEqual([0]);
  expect(await rest(next, 7)).toEqual(sequence(1, 50));
  expect(cache.stats.loads).toBe(1);
});

it("tries a failed read-ahead again only when the reader gets there", async () => {
  const { cache, loads, ranges } = counting({ manual: true, readAhead: 10, maxRequest: 10 });
  const next = reader(cache);
  const first = next(10);
  await settle();
  loads[0].finish();
  await first;
  loads[1].fail(new Error("Down"));
  await settle();
  expect(ranges()).toEqual(["0-10", "10-20"]);
  const second = next(2);
  await settle();
  loads[2].finish();
  expect(await second).toEqual([10, 11]);
});

it("refuses a second read at once, and on close rejects the first and stops its load", async () => {
  const { cache, loads } = counting({ manual: true });
  const next = reader(cache);
  const first = next(5).catch((error) => error.code);
  await expect(next(5)).rejects.toThrow(TypeError);
  await settle();
  await next.channel.close();
  await settle();
  expect([await first, loads[0].signal.aborted]).toEqual(["ERR_CLOSED", true]);
});

it("reads as far ahead as each channel is told to, whether that is less or more than the cache's own", async () => {
  const { cache, loads } = counting({ readAhead: 30, maxRequest: 10 });
  const reaches = [];
  for (const [start, options] of [[0, { readAhead: 0 }], [1000], [2000, { readAhead: 70 }]]) {
    const channel = cache.channel(start, Infinity, options);
    await channel.read(new Float64Array(10));
    await settle();
    reaches.push(loads.at(-1).end - start);
    await channel.close();
  }
  expect(reaches).toEqual([10, 40, 80]);
  expect(() => cache.channel(0, 9, { readAhead: -1 })).toThrow(RangeError);
  expect(() => cache.channel(0, 9, 70)).toThrow(TypeError);
});

it("is open until it or its cache is closed", async () => {
  const { cache } = counting();
  const [first, second] = [reader(cache, 0, 5), reader(cache)];
  await rest(first, 5);
  expect(first.channel.isOpen).toBe(true);
  await first.channel.close();
  expect([first.channel.isOpen, second.channel.isOpen]).toEqual([false, true]);
  await cache.close();
  expect(second.channel.isOpen).toBe(false);
});
