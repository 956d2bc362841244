import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { fc } from "@x/harness/properties";
import { expect, test } from "vitest";
import { Text } from "./index";

const strings = fc.string({ unit: fc.constantFrom(..."ab\0é\ufeff\uffee🙂"), maxLength: 70, size: "max" });
const roughBytes = fc
  .array(fc.constantFrom(0x41, 0x80, 0x90, 0xa0, 0xbf, 0xc2, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xff))
  .map((bytes) => Uint8Array.from(bytes));

test("set, append and clear behave like concatenating buffers", () => {
  const value = fc.oneof(
    strings,
    roughBytes,
    strings.map((value) => new Text(value)),
    fc.constant("itself"),
    fc.constant("its tail"),
  );
  const follows = (calls) => {
    const text = new Text();
    let model = Buffer.alloc(0);
    for (const [method, choice] of calls) {
      const argument = choice === "itself" ? text : choice === "its tail" ? text.bytes.subarray(1) : choice;
      const added = Buffer.from(argument.bytes ?? argument);
      model = Buffer.concat({ set: [added], append: [model, added], clear: [], release: [] }[method]);
      expect(text[method](argument)).toBe(text);
      expect([text.length, Buffer.from(text.bytes).toString("hex"), `${text}`]).toEqual([
        model.length,
        model.toString("hex"),
        `${model}`,
      ]);
      expect([text.equals(model), text.equals(Uint8Array.of(...model, 0))]).toEqual([true, false]);
      expect(text.hashCode()).toBe(
        Number(
          BigInt.asIntN(
            32,
            new Int8Array(model).reduce((hash, byte) => 31n * hash + BigInt(byte), 1n),
          ),
        ),
      );
    }
  };
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.constantFrom("set", "append", "append", "clear", "release"), value)),
      follows,
    ),
    { numRuns: 300 },
  );
});

test("bytes are copied in, lent by bytes, and copied out by copyBytes", () => {
  const input = Buffer.from("abc");
  const text = new Text(input);
  const [twin, copy] = [new Text(text), text.copyBytes()];
  input.fill(0);
  text.bytes[0] = 0x41;
  expect([`${text}`, `${twin}`, [...copy]]).toEqual(["Abc", "abc", [97, 98, 99]]);
});

test("clear keeps the storage and release gives it back", () => {
  const text = new Text("a".repeat(100));
  const { buffer } = text.bytes;
  expect(text.clear().append("b").bytes.buffer).toBe(buffer);
  expect([text.capacity, text.release().capacity]).toEqual([100, 0]);
});

test("bytes beyond the length are never seen", () => {
  const text = new Text("aé").set(Uint8Array.of(0x61, 0xc3));
  expect([text.codePointAt(1), text.indexOf("é"), [...text]]).toEqual([undefined, -1, [0x61, 0xfffd]]);
});

test("code points are found at their first byte and nowhere else", () => {
  const agrees = (value) => {
    const text = new Text(value);
    const expected = new Map();
    let position = 0;
    for (const character of value) {
      expected.set(position, character.codePointAt(0));
      position += Buffer.byteLength(character);
    }
    expect([...text.entries()]).toEqual([...expected]);
    for (let at = -1; at <= position; at += 0.5) expect(text.codePointAt(at)).toBe(expected.get(at));
  };
  fc.assert(fc.property(fc.string({ unit: "binary" }), agrees));
});

test("iteration replaces invalid bytes as the platform does", () => {
  const agrees = (bytes) =>
    void expect(String.fromCodePoint(...new Text(bytes))).toBe(Buffer.from(bytes).toString());
  fc.assert(fc.property(roughBytes, agrees), { numRuns: 2000 });
});

test("indexOf agrees with Buffer", () => {
  const twoLetters = (maxLength) => fc.string({ unit: fc.constantFrom("a", "é"), maxLength, size: "max" });
  const agrees = (value, needle, from) => {
    const [text, expected] = [new Text(value), Buffer.from(value).indexOf(needle, from)];
    expect([text.indexOf(needle, from), text.indexOf(Buffer.from(needle), from)]).toEqual([
      expected,
      expected,
    ]);
  };
  fc.assert(fc.property(twoLetters(80), twoLetters(7), fc.nat(60), agrees), { numRuns: 2000 });
});

// A search that starts afresh at each position would need 10^12 steps here.
test("indexOf finishes on a needle like aaa…ab", () => {
  expect(new Text("a".repeat(2_000_000)).append("b").indexOf(`${"a".repeat(1_000_000)}b`)).toBe(1_000_000);
});

test("has Hadoop's hash and order, which is not that of strings", () => {
  expect(new Text("abc").hashCode()).toBe(126145);
  expect(["🙂", "\uffee", "a", ""].sort(Text.compare)).toEqual(["", "a", "\uffee", "🙂"]);
});

test("equals takes strings, and is false for anything that is not text", () => {
  const text = new Text("é");
  expect(["é", "e", null, undefined, 2, [0xc3, 0xa9]].map((other) => text.equals(other))).toEqual([
    true,
    false,
    false,
    false,
    false,
    false,
  ]);
});

test("prints as its string", () => {
  expect([inspect(new Text("é\n")), JSON.stringify([new Text("é")])]).toEqual(['Text(3) "é\\n"', '["é"]']);
});

test("misuse throws and changes nothing", () => {
  const text = new Text(runInNewContext("Uint8Array.of(97)"));
  for (const wrong of [5, null, [98], Uint16Array.of(98)]) {
    expect(() => text.set(wrong)).toThrow(TypeError);
    expect(() => new Text(wrong)).toThrow(TypeError);
  }
  for (const from of [-1, 0.5]) expect(() => text.indexOf("a", from)).toThrow(RangeError);
  expect(`${text}`).toBe("a");
});

test("texts made together never touch or lend each other's bytes", () => {
  const follows = (values, changes) => {
    const texts = values.map((value) => new Text(value));
    const model = [...values];
    for (const [pick, method, value] of changes) {
      const i = pick % texts.length;
      texts[i][method](value);
      model[i] = method === "set" ? value : model[i] + value;
    }
    const buffers = model.map((value) => Buffer.from(value));
    const read = (text) => [
      `${text}`,
      [...text],
      text.hashCode(),
      text.indexOf("é"),
      text.codePointAt(0),
      text.serialize(),
      text.copyBytes(),
    ];
    expect(texts.map(String)).toEqual(model);
    expect(texts.map(read)).toEqual(model.map((value) => read(new Text().append(value))));
    expect(texts.toSorted(Text.compare).map(String)).toEqual(buffers.sort(Buffer.compare).map(String));
    expect(texts.map((text) => text.bytes.buffer.byteLength)).toEqual(texts.map((text) => text.capacity));
  };
  const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom("set", "append"), strings));
  fc.assert(fc.property(fc.array(strings, { minLength: 1 }), changes, follows));
});
