import { fc } from "@x/harness/properties";
import { describe, expect, test } from "vitest";
import { encodeVInt, Text } from "./index";

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const coded = (code, more = {}) => expect.objectContaining({ code, ...more });

test.each([
  ["", "00"],
  ["é", "02c3a9"],
  ["a".repeat(127), `7f${"61".repeat(127)}`],
  ["a".repeat(128), `8f80${"61".repeat(128)}`],
  ["a".repeat(256), `8e0100${"61".repeat(256)}`],
])("text %# has Hadoop's wire form", (value, wire) => {
  expect([hex(new Text(value).serialize()), hex(Text.serializeString(value))]).toEqual([wire, wire]);
});

test("texts written one after another are read or skipped in turn", () => {
  const follows = (values) => {
    const texts = values.map((value) => new Text(value));
    const wire = new Uint8Array(texts.reduce((size, text) => size + text.serializedLength, 0));
    const reused = new Text();
    let at = 0;
    for (const [i, value] of values.entries()) {
      const end = texts[i].serializeInto(wire, at);
      const { text, ...rest } = Text.deserialize(wire, at);
      expect([
        `${text}`,
        rest.end,
        Text.skip(wire, at),
        reused.deserializeFrom(wire, at),
        `${reused}`,
      ]).toEqual([value, end, end, end, value]);
      expect(Text.deserializeString(wire, at)).toEqual({ value, end });
      at = end;
    }
    expect(at).toBe(wire.length);
  };
  fc.assert(fc.property(fc.array(fc.string({ unit: "binary", maxLength: 100, size: "max" })), follows));
});

describe.each([
  ["deserialize", Text.deserialize],
  ["deserializeString", Text.deserializeString],
  ["deserializeFrom", (...args) => new Text().deserializeFrom(...args)],
  ["skip", Text.skip],
])("%s", (_, read) => {
  const wire = new Text("a".repeat(300)).serialize();

  test("reports a cut anywhere", () => {
    for (const size of [0, 1, 2, 3, 302])
      expect(() => read(wire.subarray(0, size))).toThrow(coded("ERR_TRUNCATED"));
    expect(() => read(encodeVInt(2 ** 31 - 1))).toThrow(coded("ERR_TRUNCATED"));
  });

  test.each([-1, -113, 2 ** 31, 2n ** 63n - 1n])("reports a length of %s, and where it is", (length) => {
    expect(() => read(Uint8Array.of(0, ...encodeVInt(length), 0), 1)).toThrow(
      coded("ERR_CORRUPT", { position: 1 }),
    );
  });

  test("takes maxLength bytes and no more, judging by the length alone", () => {
    expect(read(wire, 0, { maxLength: 300 })).toEqual(read(wire));
    expect(() => read(wire.subarray(0, 3), 0, { maxLength: 299 })).toThrow(
      coded("ERR_LIMIT", { message: expect.stringContaining("maxLength") }),
    );
  });

  test("refuses a bad offset or limit", () => {
    expect(() => read(wire, -1)).toThrow(RangeError);
    expect(() => read(wire, 0, { maxLength: Number.NaN })).toThrow(RangeError);
    expect(() => read(wire, 0, 299)).toThrow(TypeError);
  });
});

test("writing respects maxLength, and needs room", () => {
  const [text, into] = [new Text("éa"), new Uint8Array(4)];
  expect(() => text.serialize({ maxLength: 2 })).toThrow(coded("ERR_LIMIT"));
  expect(() => Text.serializeString("éa", { maxLength: 2 })).toThrow(coded("ERR_LIMIT"));
  expect(() => text.serializeInto(into, 0, { maxLength: 2 })).toThrow(coded("ERR_LIMIT"));
  expect(() => text.serializeInto(into, 1)).toThrow(RangeError);
  expect(hex(into)).toBe("00000000");
});

test("Hadoop's default maximum applies only when passed", () => {
  const wire = new Text(new Uint8Array(1_048_577)).serialize();
  expect(Text.skip(wire)).toBe(wire.length);
  expect(() => Text.skip(wire, 0, { maxLength: Text.DEFAULT_MAX_LENGTH })).toThrow(/more than 1048576/);
});

test("a Text carries invalid bytes, and a string refuses or replaces them", () => {
  const wire = Uint8Array.of(0, 2, 0x61, 0xff);
  const { text } = Text.deserialize(wire, 1);
  expect(() => Text.deserializeString(wire, 1)).toThrow(coded("ERR_INVALID_TEXT", { position: 3 }));
  expect(Text.deserializeString(wire, 1, { invalid: "replace" }).value).toBe("a\ufffd");
  expect(() => Text.serializeString("\ud800")).toThrow(coded("ERR_INVALID_TEXT"));
  wire.fill(0);
  expect(hex(text.bytes)).toBe("61ff");
});

test("a cut-off text is not compared", () => {
  expect(() => Text.compareSerialized(Uint8Array.of(1, 97), Uint8Array.of(2, 98))).toThrow(
    coded("ERR_TRUNCATED"),
  );
});
