import { describe, expect, it } from "vitest";
import { recordsOf, selected } from "../test/selecting";
import { compileGrep } from "./index";

const extended = { syntax: "extended" } as const;

describe.each([
  ["a literal", "ab", {}],
  ["an extended pattern", "[a][b]", extended],
  ["a RegExp", /[a][b]/, {}],
])("%s", (_, pattern, options) => {
  const matcher = compileGrep(pattern, options);

  it("tests one record, line ends and all", () => {
    const answers = ["ab", "x\nab\n", "a\nb", ""].map((text) => matcher.test(Buffer.from(text)));
    expect(answers).toEqual([true, true, false, false]);
  });

  it("matches nothing outside a record, or across two that touch", () => {
    expect(selected(matcher, ["xa", "bx", "ab", ""], "")).toEqual(["ab"]);
    expect(matcher.select({ bytes: Buffer.from("ab-ab-ab"), starts: [1, 3], ends: [3, 4] })).toEqual([]);
    expect(matcher.select({ bytes: Buffer.from("ab"), starts: [], ends: [] })).toEqual([]);
  });

  it("selects the other records when inverted", () => {
    const inverted = compileGrep(pattern, { ...options, invert: true });
    expect(selected(inverted, ["ab", "", "b", "abab"])).toEqual(["", "b"]);
    expect(inverted.test(Buffer.from("ab"))).toBe(false);
  });
});

it("matches invalid bytes as U+FFFD, and a byte-order mark as a character", () => {
  const records = recordsOf([Uint8Array.of(0x61, 0xff), "a", "\ufeffa"]);
  for (const matcher of [compileGrep("a\ufffd"), compileGrep(/a\ufffd/)])
    expect(matcher.select(records)).toEqual([0]);
  for (const matcher of [compileGrep("^a", extended), compileGrep(/^a/)])
    expect(matcher.select(records)).toEqual([0, 1]);
});

it("tries a RegExp on the caller's strings, where it has some", () => {
  const records = { ...recordsOf(["a", "b"]), toStrings: () => ["b", "a"] };
  expect(compileGrep(/[a]/).select(records)).toEqual([1]);
});

it("refuses wrong arguments", () => {
  expect(() => compileGrep(5 as never)).toThrow(TypeError);
  expect(() => compileGrep("a", "i" as never)).toThrow(TypeError);
  expect(() => compileGrep("a", { whole: "line" as never })).toThrow(RangeError);
  expect(() => compileGrep("a").test("a" as never)).toThrow(/Uint8Array/);
  expect(() => compileGrep("a").select({ bytes: Buffer.from("a"), starts: [0], ends: [] })).toThrow(
    TypeError,
  );
});

it.each([
  ["start before the bytes", [-1], [1]],
  ["end after the bytes", [0], [5]],
])("refuses records that %s", (_, starts, ends) => {
  expect(() => compileGrep("a").select({ bytes: Buffer.from("aaaa"), starts, ends })).toThrow(RangeError);
});
