import { expect, it } from "vitest";
import { importCircles } from "./circles";

/** Each argument is two paths: a file, and one that it imports. */
const circlesOf = (...pairs: string[]) =>
  importCircles(pairs.map((pair) => pair.split(" ")).map(([from, to]) => ({ from, to })));

it("names the imports of a circle once, although no file is on a circle itself", () => {
  expect(circlesOf("a/1 b/1", "b/2 c/1", "c/2 a/2", "d/1 a/1")).toEqual([
    ["a/1 imports b/1", "b/2 imports c/1", "c/2 imports a/2"],
  ]);
});

it.each([
  ["subfolders of one folder", "f/a/1 f/b/1", "f/b/deep/2 f/a/2"],
  ["a file in src and a folder", "open a/1", "a/2 open"],
  ["two files in src", "open options", "options open"],
])("finds a circle between %s", (_, ...pairs) => expect(circlesOf(...pairs)).toHaveLength(1));

it.each([
  ["two ways to one folder", "a/1 b/1", "a/1 c/1", "b/1 c/1"],
  ["a folder between two files in src", "index a/1", "a/1 options"],
  ["a table of subfolders beside their contract", "f/table f/a/1", "f/a/1 f/format"],
  ["files of one folder", "a/1 a/2", "a/2 a/1"],
])("allows %s", (_, ...pairs) => expect(circlesOf(...pairs)).toEqual([]));
