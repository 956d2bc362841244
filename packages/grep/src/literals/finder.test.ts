import { Seeded } from "@x/harness";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { recordsOf, selected } from "../../test/selecting";

describe.each(["allowed", "forbidden"])("literals, where WebAssembly is %s", (mode) => {
  let compileGrep: typeof import("../index").compileGrep;
  beforeAll(async () => {
    vi.resetModules();
    if (mode === "forbidden") vi.stubGlobal("WebAssembly", undefined);
    ({ compileGrep } = await import("../index"));
  });
  afterAll(() => void vi.unstubAllGlobals());

  it("finds what String.includes finds", () => {
    const random = new Seeded(6);
    const word = (length: number) => Array.from({ length }, () => random.pick([..."aaaaabbBé;"])).join("");
    const text = `${word(70_000)}.`;
    for (let i = 0; i < 60; i++) {
      const literal = word(1 + random.below(9));
      const delimiter = random.pick([";", ";;"]);
      const ignoreCase = i % 3 === 0;
      const fold = (value: string) => (ignoreCase ? value.toLowerCase() : value);
      const records = text.split(delimiter);
      expect(selected(compileGrep(literal, { ignoreCase }), records, delimiter), literal).toEqual(
        records.filter((record) => fold(record).includes(fold(literal))),
      );
    }
  });

  it("finds a literal wherever it lies in a long record", () => {
    const lines = Array.from(
      { length: 12 },
      (_, i) => `${"a".repeat(2 ** 17 - 9 + i)}needle${"a".repeat(99)}`,
    );
    expect(compileGrep("needle").select(recordsOf(lines))).toHaveLength(12);
  });

  it.each([1000, 16_383, 40_000])("gets through a literal that nearly matches for %i bytes", (length) => {
    const run = "a".repeat(1_000_000);
    const records = recordsOf([run, `${run}ba`]);
    for (const literal of [`${run.slice(0, length)}b`, `${run.slice(0, length - 1)}ba`])
      expect(compileGrep(literal).select(records)).toEqual([1]);
  });

  it("leaves the bytes as they are when it ignores case", () => {
    const bytes = Buffer.from("ABC");
    expect(compileGrep("abc", { ignoreCase: true }).test(bytes)).toBe(true);
    expect(String(bytes)).toBe("ABC");
  });
});
