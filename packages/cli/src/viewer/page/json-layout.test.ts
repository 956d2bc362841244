import { fc } from "@x/harness/properties";
import { expect, it } from "vitest";
import { layOutJson } from "./json-layout";

const laidOut = (json, form) =>
  layOutJson(json, form)
    .map(({ text }) => text)
    .join("");

it("indents as JSON.stringify does, and keeps the value on one line", () => {
  fc.assert(
    fc.property(fc.jsonValue({ maxDepth: 5, stringUnit: "binary-ascii" }), (value) => {
      const indented = JSON.stringify(value, null, 2);
      expect(laidOut(JSON.stringify(value), "indented")).toBe(indented);
      expect(laidOut(indented, "line")).toBe(indented.replace(/,\n */g, ", ").replace(/\n */g, ""));
    }),
  );
});

it.each(['{"a": 1.10e+400, "a": "\\u00e9"}', '{"cut": "sho\\', "[1 2, nonsense]"])(
  "leaves %s as it is",
  (json) => {
    expect(laidOut(json, "line")).toBe(json);
  },
);
