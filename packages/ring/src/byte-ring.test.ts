import { Seeded } from "@x/harness";
import { fc } from "@x/harness/properties";
import { expect, test } from "vitest";
import { ByteRing } from "./index";

const invalidText = expect.objectContaining({ code: "ERR_INVALID_TEXT" });

test("strings come back whole, however their bytes arrive", () => {
  const random = new Seeded();
  const bytes = Buffer.concat([Buffer.from("\ufeff"), random.text(200)]);
  const ring = new ByteRing({ capacity: 13 });
  let text = "";
  for (const piece of random.cut(bytes, 5)) {
    while (!ring.writeAll(piece)) text += ring.readString({ maxBytes: random.below(14) });
  }
  expect(text + ring.readString({ final: true })).toBe(bytes.toString());
});

test("replaces just as a streaming TextDecoder does, and as early", () => {
  const edge = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc1,
    0xc2,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  );
  const agrees = (pieces) => {
    const [ring, decoder] = [new ByteRing(), new TextDecoder("utf-8", { ignoreBOM: true })];
    for (const piece of pieces.map((bytes) => Uint8Array.from(bytes))) {
      ring.write(piece);
      expect(ring.readString({ invalid: "replace" })).toBe(decoder.decode(piece, { stream: true }));
    }
    expect(ring.readString({ invalid: "replace", final: true })).toBe(decoder.decode());
  };
  fc.assert(fc.property(fc.array(fc.array(edge, { maxLength: 4 })), agrees), { numRuns: 1000 });
});

test("invalid bytes throw and stay stored", () => {
  const ring = ByteRing.wrap(Uint8Array.of(0x61, 0xff, 0x62, 0xc3), 0, 4);
  expect(() => ring.readString()).toThrow(invalidText);
  expect(ring.readString({ invalid: "replace" })).toBe("a\ufffdb");
  expect(() => ring.readString({ final: true })).toThrow(invalidText);
  expect(() => ring.readString({ maxBytes: -1 })).toThrow(RangeError);
  expect(() => ring.readString(1)).toThrow(TypeError);
  expect([...ring]).toEqual([0xc3]);
});

test("a string is written whole or not at all", () => {
  const ring = new ByteRing({ capacity: 1, maxCapacity: 6 });
  expect(["\ud800", "🧬", "éa"].map((value) => ring.writeString(value))).toEqual([true, false, true]);
  expect(ring.readString()).toBe("\ufffdéa");
});

test.each([5461, 5462, 20_000])("a string of %d three-byte characters comes back", (length) => {
  const ring = new ByteRing({ maxCapacity: Infinity });
  ring.writeString("分".repeat(length));
  expect(ring.readString()).toBe("分".repeat(length));
});

test("appends any buffer or view as its bytes", () => {
  const ring = new ByteRing();
  const { buffer } = Uint8Array.of(1, 2, 3, 4);
  for (const data of [
    buffer,
    new Uint16Array(buffer, 2),
    new DataView(buffer, 1, 1),
    new SharedArrayBuffer(1),
  ]) {
    expect(ring.writeBytes(data)).toBe(true);
  }
  expect([...ring]).toEqual([1, 2, 3, 4, 3, 4, 2, 0]);
  for (const wrong of [4, "ab", [1], null]) expect(() => ring.writeBytes(wrong)).toThrow(TypeError);
});

const formats = [
  "u8",
  "i8",
  ...["u16", "i16", "u24", "i24", "u32", "i32", "u48", "i48", "u64", "i64", "f32", "f64"].flatMap((kind) => [
    `${kind}le`,
    `${kind}be`,
  ]),
];

test.each(formats)("%s agrees with Buffer, across the wrap", (format) => {
  const size = Number.parseInt(format.slice(1), 10) / 8;
  const order = format.endsWith("le") ? "LE" : "BE";
  const sign = format[0] === "u" ? "U" : "";
  const integer = size === 8 ? `Big${sign}Int64` : `${sign}Int`;
  const method = `read${format[0] === "f" ? { 4: "Float", 8: "Double" }[size] : integer}${order}`;
  const agrees = (bytes) => {
    const value = Buffer.from(bytes)[method](0, size);
    fc.pre(!Number.isNaN(value));
    const ring = ByteRing.wrap(new Uint8Array(size + 1), size - 1, 1);
    expect([ring.writeNumber(format, value), ring.writeNumber(format, value)]).toEqual([true, false]);
    expect([ring.peekNumber(format, 1), ring.peekNumber(format, 2)]).toEqual([value, undefined]);
    ring.skip(1);
    expect([...ring]).toEqual([...bytes]);
    expect([ring.readNumber(format), ring.readNumber(format)]).toEqual([value, undefined]);
  };
  const examples = [0, 0x7f, 0x80].map((byte) => [new Uint8Array(size).fill(byte)]);
  fc.assert(fc.property(fc.uint8Array({ minLength: size, maxLength: size }), agrees), { examples });
});

test.each([
  ["u8", 256],
  ["i8", -129],
  ["i16le", 32768],
  ["u32be", -1],
  ["u32be", 0.5],
  ["u64le", -1n],
  ["i64le", 2n ** 63n],
  ["i64le", 2 ** 53],
  ["u32", 1],
])("%s refuses %s", (format, value) => {
  const ring = new ByteRing();
  expect(() => ring.writeNumber(format, value)).toThrow(RangeError);
  expect(ring.length).toBe(0);
});

test("a character is not left for later if the byte after maxBytes shows it to be invalid", () => {
  const ring = new ByteRing();
  ring.write(Buffer.from("café\nmore", "latin1"));
  expect(() => ring.readString({ maxBytes: 4 })).toThrow(invalidText);
  expect(ring.readString({ maxBytes: 4, invalid: "replace" })).toBe("caf\ufffd");
  expect(ring.readString()).toBe("\nmore");
});
