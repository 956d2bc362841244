import { fc } from "@x/harness/properties";
import { expect, test } from "vitest";
import { Ring } from "./index";

function ringOf(items, start, Type = Uint8Array) {
  const capacity = items.length + 2;
  const storage = new Type(capacity);
  for (const [i, item] of items.entries()) storage[(start + i) % capacity] = item;
  return Ring.wrap(storage, start % capacity, items.length);
}

test("finds sequences where a string does, wherever the ring wraps", () => {
  const bits = (maxLength) => fc.array(fc.nat(1), { maxLength, size: "max" });
  const agrees = (items, needle, start, from) => {
    const ring = ringOf(items, start);
    const [text, part, sequence] = [items.join(""), needle.join(""), Uint8Array.from(needle)];
    expect([ring.indexOf(sequence, from), ring.lastIndexOf(sequence, from)]).toEqual([
      text.indexOf(part, from),
      text.lastIndexOf(part, from),
    ]);
  };
  fc.assert(fc.property(bits(60), bits(7), fc.nat(70), fc.option(fc.nat(70), { nil: undefined }), agrees), {
    numRuns: 3000,
  });
});

test("finds items where an array does, with negative indexes too", () => {
  const agrees = (items, item, start, from) => {
    const ring = ringOf(items, start);
    expect([ring.indexOf(item, from), ring.lastIndexOf(item, from)]).toEqual([
      items.indexOf(item, from),
      items.lastIndexOf(item, from),
    ]);
  };
  const item = fc.constantFrom(0, 1, 2, 256, -255, 0.5);
  fc.assert(fc.property(fc.array(fc.nat(2)), item, fc.nat(20), fc.integer({ min: -15, max: 15 }), agrees), {
    numRuns: 1000,
  });
});

test("does not take 256 for 0 in a wrapped Buffer", () => {
  expect(Ring.wrap(Buffer.of(1, 0, 1), 0, 3).indexOf(256)).toBe(-1);
});

test("finds bigints, and never NaN", () => {
  expect(ringOf([5n, 6n, 7n], 4, BigInt64Array).lastIndexOf(BigInt64Array.of(5n, 6n))).toBe(0);
  expect(ringOf([Number.NaN], 0, Float64Array).indexOf(Number.NaN)).toBe(-1);
});

// A search that starts afresh at each index would need 10^12 steps here.
test.each([0, 500_000, 999_999])("finishes on a million zeros with a one at %d", (place) => {
  const needle = new Uint8Array(1_000_000);
  needle[place] = 1;
  const ring = Ring.wrap(new Uint8Array(3_000_000), 1_500_000, 3_000_000);
  expect([ring.indexOf(needle), ring.lastIndexOf(needle)]).toEqual([-1, -1]);
  ring.readable()[1_400_000] = 1;
  expect([ring.indexOf(needle), ring.lastIndexOf(needle)]).toEqual([1_400_000 - place, 1_400_000 - place]);
});
