import { isUtf8 } from "node:buffer";
import { Seeded } from "@x/harness";
import { fc } from "@x/harness/properties";
import { beforeAll, describe, expect, test, vi } from "vitest";

const EDGES = [
  0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1,
  0xf4, 0xf5,
];
const units = fc.constantFrom(
  ..."a\0\x7f\x80\u07ff\u0800\ud7ff\ue000\ufeff\uffff\u{10000}\u{10ffff}",
  "\ud800",
  "\udfff",
);
const strings = fc.string({ unit: units, maxLength: 90, size: "max" });
const invalidAt = (position) => expect.objectContaining({ code: "ERR_INVALID_TEXT", position });

/** The first bad sequence begins where the longest valid prefix ends. */
function firstInvalid(bytes) {
  let size = bytes.length;
  while (!isUtf8(bytes.subarray(0, size))) size--;
  return size === bytes.length ? -1 : size;
}

describe.each(["node", "browser"])("with the routines for %s", (platform) => {
  let text: typeof import("./index");
  beforeAll(async () => {
    vi.resetModules();
    const routines = await vi.importActual(`./platform/${platform}.ts`);
    vi.doMock("#platform", () => routines);
    text = await import("./index");
  });

  test("validation agrees with the platform on every four bytes from the edges of the ranges", () => {
    const wrong = [];
    for (let i = 0; i < EDGES.length ** 4; i++) {
      const bytes = Buffer.from(
        [0, 1, 2, 3].map((place) => EDGES[Math.floor(i / EDGES.length ** place) % EDGES.length]),
      );
      if (text.findInvalidUtf8(bytes) !== firstInvalid(bytes)) wrong.push(bytes);
    }
    expect(wrong).toEqual([]);
  });

  test("a bad byte or a cut is found anywhere in a long text", () => {
    const bytes = Buffer.concat([Buffer.alloc(99, "a"), new Seeded().text(9)]).subarray(1);
    expect(text.findInvalidUtf8(bytes)).toBe(-1);
    for (let at = 0; at < bytes.length; at++) {
      for (const damaged of [Buffer.from(bytes).fill(0x80, at, at + 1), bytes.subarray(0, at)]) {
        expect(text.findInvalidUtf8(damaged)).toBe(firstInvalid(damaged));
      }
    }
  });

  test("strings encode and measure as in the platform, and come back", () => {
    const agrees = (value) => {
      const expected = new TextEncoder().encode(value);
      expect(text.encodeUtf8(value, { invalid: "replace" })).toEqual(expected);
      expect(text.utf8Length(value)).toBe(expected.length);
      expect(text.decodeUtf8(expected)).toBe(value.toWellFormed());
      if (value.isWellFormed()) expect(text.encodeUtf8(value)).toEqual(expected);
      else expect(() => text.encodeUtf8(value)).toThrow(invalidAt(expect.any(Number)));
    };
    fc.assert(fc.property(strings, agrees), { numRuns: 500 });
  });

  test("strict conversions say where the fault is, and replacing ones go on", () => {
    const cut = Uint8Array.of(0x61, 0xf0, 0x9f, 0xa7);
    expect(() => text.decodeUtf8(cut)).toThrow(invalidAt(1));
    expect(text.decodeUtf8(cut, { invalid: "replace" })).toBe("a\ufffd");
    expect(() => text.encodeUtf8("🧬\udc00")).toThrow(invalidAt(2));
  });

  test("a leading U+FEFF is kept, in shared memory too", () => {
    const bytes = new Uint8Array(new SharedArrayBuffer(4));
    bytes.set([0xef, 0xbb, 0xbf, 0x61]);
    expect(text.decodeUtf8(bytes)).toBe("\ufeffa");
  });

  test("the order is that of unsigned bytes, however long the common prefix", () => {
    const tail = fc.array(fc.constantFrom(0, 0x7f, 0x80, 0xff), { maxLength: 3 });
    const agrees = (shared, padding, ...tails) => {
      const [a, b] = tails.map((bytes) =>
        Buffer.concat([Buffer.alloc(shared, 1), Buffer.from(bytes), Buffer.alloc(padding)]),
      );
      const [left, right] = [a, b].map((bytes) => new text.Text(Buffer.alloc(900, 9)).set(bytes));
      const orders = [
        text.Text.compare(a, b),
        text.Text.compare(new text.Text(a), new text.Text(b)),
        text.Text.compare(new text.Text(a), right),
        text.Text.compare(left, right),
        text.Text.compare(left, b),
        text.Text.compareSerialized(left.serialize(), Uint8Array.of(5, ...right.serialize(), 5), 0, 1),
      ];
      expect(orders).toEqual(orders.map(() => Buffer.compare(a, b)));
    };
    fc.assert(fc.property(fc.nat(300), fc.constantFrom(0, 300), tail, tail, agrees), { numRuns: 600 });
  });

  test("arguments of the wrong type are refused", () => {
    expect(() => text.findInvalidUtf8("abc")).toThrow(TypeError);
    expect(() => text.decodeUtf8(Uint16Array.of(1))).toThrow(TypeError);
    expect(() => text.utf8Length(12)).toThrow(TypeError);
    expect(() => text.encodeUtf8("a", { invalid: "ignore" })).toThrow(RangeError);
  });
});
