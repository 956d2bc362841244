import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, it, onTestFinished, vi } from "vitest";
import { counting, sequence, settle } from "../test/backend";

function claiming(cache, start, end, options) {
  const accessor = cache.accessor();
  onTestFinished(() => accessor.close());
  accessor.claim(start, end, options);
  return accessor;
}

function now(accessor, start, end) {
  const into = new Float64Array(end - start);
  return [...into.subarray(0, accessor.readNow(into, start))];
}

const codeOf = (promise) => promise.catch((error) => error.code);

it("loads only the difference when the claim moves, even in a cache that it fills", async () => {
  const { cache, ranges } = counting({ maxItems: 30 });
  const accessor = claiming(cache, 0, 30);
  await settle();
  accessor.claim(10, 40);
  await accessor.lock();
  expect(now(accessor, 10, 40)).toEqual(sequence(10, 40));
  expect([ranges(), accessor.claimed]).toEqual([["0-30", "30-40"], { start: 10, end: 40 }]);
});

it("reads what is there now, or waits for the rest", async () => {
  const { cache, loads } = counting({ manual: true, maxRequest: 10, length: 17 });
  const accessor = claiming(cache, 0, 20);
  const into = new Float64Array(15);
  const reading = accessor.read(into, 5);
  await settle();
  expect(now(accessor, 5, 20)).toEqual([]);
  loads[0].finish();
  await settle();
  expect(now(accessor, 5, 12)).toEqual(sequence(5, 10));
  for (const load of loads) load.finish();
  expect([...into.subarray(0, await reading)]).toEqual(sequence(5, 17));
});

it("shows a write to every reader, and lets no load undo it", async () => {
  const { cache, loads, read } = counting({ manual: true });
  const accessor = claiming(cache, 0, 10);
  const waiting = read(2, 4);
  await settle();
  accessor.write(Float64Array.of(-2, -3), 2);
  expect(await waiting).toEqual([-2, -3]);
  loads[0].finish();
  await accessor.lock();
  accessor.write(Float64Array.of(-4), 4);
  expect(await read(1, 6)).toEqual([1, -2, -3, -4, 5]);
});

it("can fill the cache without a load", async () => {
  const { cache, loads, read } = counting();
  const accessor = claiming(cache, 10, 20, { load: false });
  await accessor.lock();
  accessor.write(new Float64Array(10).fill(7), 10);
  accessor.close();
  expect([await read(12, 14), loads]).toEqual([[7, 7], []]);
});

it("locks overlapping claims in turn, and others at once", async () => {
  const { cache } = counting();
  const [first, second, apart] = [claiming(cache, 0, 10), claiming(cache, 9, 12), claiming(cache, 12, 15)];
  await first.lock();
  await expect(second.lock({ signal: AbortSignal.timeout(1) })).rejects.toThrow(/timeout/);
  const locking = second.lock();
  await apart.lock();
  await settle();
  expect(second.isLocked).toBe(false);
  first.unlock();
  await locking;
  expect(second.isLocked).toBe(true);
});

it("refuses a new claim while locked, and access outside the claim or the data", async () => {
  const accessor = claiming(counting({ size: 18 }).cache, 10, 20);
  const items = new Float64Array(3);
  expect(() => accessor.unlock()).toThrow(/not locked/);
  await accessor.lock();
  expect(() => accessor.claim(0, 5)).toThrow(/unlock/);
  await expect(accessor.lock()).rejects.toThrow(/already locked/);
  expect(() => accessor.write(items, 9)).toThrow(/outside the claim/);
  expect(() => accessor.write(items, 16)).toThrow(/ends by 18/);
  expect(() => accessor.readNow(items, 18)).toThrow(RangeError);
  await expect(accessor.read(items, 18)).rejects.toThrow(RangeError);
});

it("serves readers when claims fill the cache, and refuses more claims", async () => {
  const { cache, read } = counting({ maxItems: 20 });
  const accessor = claiming(cache, 0, 20);
  await settle();
  expect(await read(100, 200)).toEqual(sequence(100, 200));
  const limit = expect.objectContaining({ code: "ERR_LIMIT", message: expect.stringContaining("maxItems") });
  expect(() => claiming(cache, 50, 51)).toThrow(limit);
  expect(() => accessor.guard(0, 2 ** 50)).toThrow(limit);
  expect(() => accessor.claim(5, 25)).toThrow(limit);
  expect(now(accessor, 0, 20)).toEqual(sequence(0, 20));
});

it.each(["releaseGuards", "releaseAll", "close"])(
  "guards a range without loading it, until %s",
  async (release) => {
    const { cache, loads, read } = counting({ maxItems: 20 });
    const accessor = claiming(cache, 0, 0);
    const loadsOfFirstPage = async () => {
      for (const [start, end] of [
        [0, 5],
        [100, 150],
        [0, 5],
      ])
        await read(start, end);
      return loads.filter(({ start }) => start === 0).length;
    };
    accessor.guard(0, 10);
    await settle();
    expect(loads).toEqual([]);
    expect(await loadsOfFirstPage()).toBe(1);
    accessor[release]();
    expect(await loadsOfFirstPage()).toBe(2);
  },
);

it("gives lock the failure of a load, and tries again only when asked", async () => {
  const { cache, loads } = counting({ manual: true });
  const accessor = claiming(cache, 0, 10);
  const locking = codeOf(accessor.lock());
  await settle();
  loads[0].fail({ code: "EIO" });
  await settle();
  expect([await locking, accessor.isLocked, loads.length]).toEqual(["EIO", false, 1]);
  const again = accessor.lock();
  await settle();
  loads[1].finish();
  await again;
  expect(now(accessor, 0, 10)).toEqual(sequence(0, 10));
});

it("rejects its waiting calls and stops its loads on release, and can claim again until disposed", async () => {
  const { cache, loads } = counting({ manual: true });
  const accessor = claiming(cache, 0, 10);
  const calls = [accessor.lock(), accessor.read(new Float64Array(1), 0)].map(codeOf);
  await settle();
  accessor.releaseAll();
  expect(await Promise.all(calls)).toEqual(["ERR_CLOSED", "ERR_CLOSED"]);
  expect(loads[0].signal.aborted).toBe(true);
  accessor.claim(0, 5);
  accessor[Symbol.dispose]();
  expect(() => accessor.claim(0, 5)).toThrow(/accessor is closed/);
});

it("warns of an accessor or a channel that is never closed", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  vi.stubEnv("XIO_DEBUG", "leaks");
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => void vi.unstubAllEnvs().restoreAllMocks());
  const { cache } = counting();
  await (async () => {
    cache.accessor().close();
    await cache.channel().close();
    cache.accessor().claim(0, 5);
    await cache.channel().read(new Float64Array(1));
  })();
  const warnings = () => {
    collect();
    return warn.mock.calls.map(([message]) => message.split(" of ")[0]).sort();
  };
  await expect.poll(warnings, { timeout: 20_000 }).toEqual(["A channel", "An accessor"]);
});

it("tells the pages of its claim, and which of them are loaded", async () => {
  const { cache, loads } = counting({ manual: true, size: 35, maxRequest: 10 });
  const accessor = cache.accessor();
  expect(accessor.claimedPages).toEqual([]);
  accessor.guard(0, 10);
  accessor.claim(15, 99);
  await settle();
  loads[0].finish();
  await settle();
  expect(accessor.claimedPages).toEqual([
    { start: 10, end: 20, isLoaded: true },
    { start: 20, end: 30, isLoaded: false },
    { start: 30, end: 35, isLoaded: false },
  ]);
  accessor.claim(15, 15);
  expect(accessor.claimedPages).toEqual([]);
  accessor.close();
});
