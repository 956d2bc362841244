import { expect, it } from "vitest";
import { quickEquality } from "./quick-equality";

it("finds the same bytes and the same items equal", () => {
  expect(quickEquality(Buffer.from("ab"), Buffer.from("cab").subarray(1))).toBe(true);
  expect(quickEquality(["a", Number.NaN], ["a", Number.NaN])).toBe(true);
});

it.each([
  ["other bytes", Buffer.from("ab"), Buffer.from("ac")],
  ["another class", Buffer.of(1), Uint8Array.of(1)],
  ["a longer array", ["a"], ["a", "b"]],
  ["another item", ["a", 0], ["a", -0]],
  ["a hole", new Array(1), [1]],
])("hides no difference: %s", (_, a, b) => {
  expect(quickEquality(a, b)).toBeUndefined();
  expect(a).not.toEqual(b);
});
