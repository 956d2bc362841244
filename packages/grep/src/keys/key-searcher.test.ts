import { Seeded } from "@x/harness";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { recordsOf, selected } from "../../test/selecting";
import type { GrepPatternOptions } from "../index";

describe.each(["allowed", "forbidden"])("keys, where WebAssembly is %s", (mode) => {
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
    const text = `${word(20_000)}.`;
    for (let i = 0; i < 30; i++) {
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
      { length: 8 },
      (_, i) => `${"a".repeat(2 ** 16 - 7 + i)}needle${"a".repeat(99)}`,
    );
    expect(lines.filter((line) => compileGrep("needle").test(Buffer.from(line)))).toHaveLength(8);
  });

  it.each([1000, 16_383, 40_000])("gets through a literal that nearly matches for %i bytes", (length) => {
    const run = "a".repeat(50_000);
    const records = recordsOf([run, `${run}ba`]);
    for (const literal of [`${run.slice(0, length)}b`, `${run.slice(0, length - 1)}ba`])
      expect(compileGrep(literal).select(records)).toEqual([1]);
  });

  /** The leftmost, longest matches of literals, found by trying each at each place. */
  function naivePositions(
    line: string,
    keys: string[],
    { ignoreCase, whole }: GrepPatternOptions,
  ): number[][] {
    const fold = (text: string) => (ignoreCase ? text.toUpperCase() : text);
    const [text, folded] = [fold(line), keys.map(fold).sort((a, b) => b.length - a.length)];
    const isEdge = (at: number) => !whole || !/[\p{L}\d_]/u.test(text[at] ?? "");
    const positions: number[][] = [];
    for (let at = 0; at < text.length; ) {
      const key = folded.find((key) => text.startsWith(key, at) && isEdge(at + key.length) && isEdge(at - 1));
      if (key) positions.push([at, at + key.length].map((index) => Buffer.byteLength(line.slice(0, index))));
      at += key?.length ?? 1;
    }
    return positions;
  }

  it.each<GrepPatternOptions>([{}, { ignoreCase: true }, { whole: "word" }])(
    "agrees with a naive search on keys that nearly match everywhere, with %j",
    (options) => {
      const random = new Seeded(7);
      const run = (most: number) => "a-".repeat(random.below(most)) + random.pick([..."bAé🧬ſs-\ufffd"]);
      const keys = Array.from({ length: 30 }, () => `${"a-".repeat(40)}${run(40)}${run(2)}`).concat(
        "b",
        "sa",
        "🧬a-a",
      );
      const lines = Array.from({ length: 8 }, () => run(300) + run(2) + run(200) + run(2));
      const matcher = compileGrep(keys, options);
      const expected = lines.map((line) => naivePositions(line, keys, options));
      expect(lines.map((line) => matcher.positions(Buffer.from(line)))).toEqual(expected);
      expect(selected(matcher, lines)).toEqual(lines.filter((_, i) => expected[i].length > 0));
    },
  );

  it("agrees with a naive search for one key, a few and many, short and long, of any case", () => {
    const random = new Seeded(8);
    const word = (length: number) => Array.from({ length }, () => random.pick([..."aaqQisIS1é"])).join("");
    const disguised = (key: string) =>
      key.replace(/[is]/gi, (letter) => random.pick([letter, /i/i.test(letter) ? "ı" : "ſ"]));
    for (let round = 0; round < 120; round++) {
      const shortest = random.pick([1, 2, 3, 4, 5, 9, 70]);
      const keys = Array.from({ length: random.pick([1, 2, 8, 9]) }, () => word(shortest + random.below(3)));
      const forms = [(key) => key, (key) => key.toUpperCase(), disguised, (key) => key.slice(1)];
      const lines = Array.from(
        { length: 40 },
        () => "-".repeat(random.below(150)) + random.pick(forms)(random.pick(keys)) + word(random.below(3)),
      );
      const options = { ignoreCase: round % 2 === 0 };
      expect(selected(compileGrep(keys, options), lines), keys.join()).toEqual(
        lines.filter((line) => naivePositions(line, keys, options).length > 0),
      );
    }
  });

  it("finds 50,000 keys with a long shared prefix, and no others", () => {
    const url = (i: number) => `https://example.com/${"wiki/".repeat(i % 12)}${i}/`;
    const matcher = compileGrep(Array.from({ length: 50_000 }, (_, i) => url(2 * i)));
    const lines = Array.from({ length: 3000 }, (_, i) => `GET ${url(31 * i)}index`);
    expect(selected(matcher, lines)).toEqual(lines.filter((_, i) => i % 2 === 0));
  });

  it("finds the few short keys among many long ones", () => {
    const random = new Seeded(9);
    const id = () => `Q${random.below(10 ** random.pick([2, 5, ...Array(60).fill(9)]))};`;
    const keys = new Set(Array.from({ length: 10_000 }, id));
    const lines = [...keys].flatMap((key) => [key, id()]);
    expect(selected(compileGrep([...keys]), lines)).toEqual(lines.filter((line) => keys.has(line)));
  });

  it("keeps matchers apart that are used in turn", () => {
    const matchers = ["one", "two"].map((key) => compileGrep(key));
    for (const i of [0, 1, 0]) expect(matchers[i].select(recordsOf(["one", "two"]))).toEqual([i]);
  });

  it("leaves the bytes as they are when it ignores case", () => {
    const bytes = Buffer.from("ABC");
    expect(compileGrep("abc", { ignoreCase: true }).test(bytes)).toBe(true);
    expect(String(bytes)).toBe("ABC");
  });
});
