import { open, readFile } from "node:fs/promises";
import { PassThrough } from "node:stream";
import { expectBytes, Seeded, scratch } from "@x/harness";
import { expect, test } from "vitest";
import { ByteRing, Ring } from "./index";

const files = scratch();

/** Gives the bytes 0, 1, 2… up to `size`, at most `most` a read. */
function counting(size, most = size) {
  let next = 0;
  return {
    read(into) {
      if (next === size) return null;
      const count = Math.min(into.length, most, size - next);
      for (let i = 0; i < count; i++) into[i] = next++;
      return count;
    },
  };
}

test.each(["fill", "fillSync"])(
  "%s reads once, or to a target across the wrap and no further",
  async (fill) => {
    const ring = new ByteRing({ capacity: 6 });
    const input = counting(9, 4);
    expect(await ring[fill](input)).toBe(4);
    ring.skip(3);
    expect(await ring[fill](input, { target: 5 })).toBe(4);
    expect([...ring]).toEqual([3, 4, 5, 6, 7]);
    expect(await ring[fill](input, { target: 2 })).toBe(0);
    ring.skip(2);
    expect([await ring[fill](input, { target: 6 }), await ring[fill](input)]).toEqual([1, null]);
  },
);

test("a full ring reads nothing, and a growing one grows to its target", () => {
  const ring = new ByteRing({ capacity: 1, maxCapacity: 50 });
  const input = counting(99);
  expect([ring.fillSync(input, { target: 50 }), ring.fillSync(input)]).toEqual([50, 0]);
  expect(() => ring.fillSync(input, { target: 51 })).toThrow(RangeError);
});

test("one ring fills from another, and drains into another until that is full", () => {
  const [middle, last] = [9, 2].map((capacity) => new Ring(Float64Array, { capacity }));
  expect(middle.fillSync(Ring.wrap(Float64Array.of(2.5, 0.5, 1.5), 1, 3), { target: 9 })).toBe(3);
  expect([middle.drainSync(last), [...last], [...middle]]).toEqual([2, [0.5, 1.5], [2.5]]);
});

test("a ring that is emptied while a fill waits gets the right bytes", async () => {
  for (const empty of [(ring) => ring.skip(3), (ring) => ring.clear()]) {
    const ring = ByteRing.wrap(Uint8Array.of(7, 7, 7, 7, 7, 7), 0, 3);
    const filled = ring.fill({ read: async (into) => counting(2).read(into) });
    empty(ring);
    await filled;
    expect([...ring]).toEqual([0, 1]);
  }
});

test("a fill that fails or is aborted keeps what it read, and the ring stays usable", async () => {
  const ring = new ByteRing();
  const controller = new AbortController();
  const input = {
    read(into, { signal }) {
      expect(signal).toBe(controller.signal);
      controller.abort(new Error("enough"));
      return counting(2).read(into);
    },
  };
  await expect(ring.fill(input, { target: 9, signal: controller.signal })).rejects.toThrow("enough");
  await expect(ring.drain(new ByteRing(), { signal: controller.signal })).rejects.toThrow("enough");
  await expect(ring.fill({ read: () => Promise.reject(new Error("broken")) })).rejects.toThrow("broken");
  await expect(ring.drain({ write: () => Promise.reject(new Error("broken")) })).rejects.toThrow("broken");
  ring.push(2);
  expect([...ring]).toEqual([0, 1, 2]);
});

test("impossible results are refused", () => {
  const ring = ByteRing.wrap(new Uint8Array(4), 0, 2);
  for (const count of [-1, 0.5, 3]) {
    expect(() => ring.fillSync({ read: () => count })).toThrow(RangeError);
    expect(() => ring.drainSync({ write: () => count })).toThrow(RangeError);
  }
  expect(() => ring.fillSync({ read: () => undefined })).toThrow(TypeError);
  expect(() => ring.fillSync({ read: async () => 1 })).toThrow(/use fill/);
  expect(() => ring.drainSync({ write: async () => {} })).toThrow(/drain/);
  expect(ring.length).toBe(2);
});

test("a stream may keep what it was handed", () => {
  const ring = new ByteRing({ capacity: 3 });
  const stream = new PassThrough();
  for (const word of ["one", "two"]) {
    ring.writeString(word);
    ring.drainSync(stream);
  }
  expect(`${stream.read()}`).toBe("onetwo");
});

test("copies a file between two handles", async () => {
  const bytes = new Seeded().bytes(300_000);
  const [from, to] = [files.save("from", bytes), files.path("to")];
  const [input, output] = [await open(from), await open(to, "w")];
  const ring = new ByteRing({ capacity: 70_001 });
  const { signal } = new AbortController();
  while ((await ring.fill(input, { signal })) !== null) await ring.drain(output);
  await Promise.all([input.close(), output.close()]);
  expectBytes(await readFile(to), bytes);
});

test("a fill and a drain may overlap, but not two of either", async () => {
  const ring = ByteRing.wrap(Uint8Array.of(8, 9, 0, 0), 0, 2);
  const output = new ByteRing();
  const pending = [ring.fill(counting(2)), ring.drain(output)];
  const refused = [ring.fill(counting(2)), ring.drain(output)];
  await Promise.all([...pending, ...refused.map((call) => expect(call).rejects.toThrow(/still waiting/))]);
  expect([...output, ...ring]).toEqual([8, 9, 0, 1]);
});

test("a file handle counts bytes, which are not taken for wider items", async () => {
  const samples = Int16Array.of(-1, 2, 300);
  const [input, output] = [await open(files.save("pcm", samples)), await open(files.path("copy"), "w")];
  const ring = new Ring(Int16Array);
  try {
    expect(await ring.fill(input, { target: 9 })).toBe(3);
    expect([...ring]).toEqual([...samples]);
    expect(await ring.drain(output)).toBe(3);
  } finally {
    await Promise.all([input.close(), output.close()]);
  }
  expectBytes(await readFile(files.path("copy")), new Uint8Array(samples.buffer));
});

test("a transfer that stops inside an item fails", () => {
  const ring = Ring.wrap(new Int16Array(8), 0, 4);
  const truncated = expect.objectContaining({ code: "ERR_TRUNCATED" });
  expect(() => ring.fillSync({ read: () => ({ bytesRead: 3 }) })).toThrow(truncated);
  expect(() => ring.drainSync({ write: () => ({ bytesWritten: 3 }) })).toThrow(truncated);
  expect(ring.length).toBe(4);
});

test("a Node stream is refused as an input, since its null means only that nothing has come yet", async () => {
  await expect(new ByteRing().fill(new PassThrough())).rejects.toThrow(/Node stream/);
});
