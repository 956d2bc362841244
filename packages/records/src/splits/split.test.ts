import { readFileSync, utimesSync, writeFileSync } from "node:fs";
import { collect, describeWith, Seeded, scratch } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { packers, packInParts } from "@x/harness/packers";
import { fc } from "@x/harness/properties";
import { describe, expect, it } from "vitest";
import { expectLines, linesBySplit, naiveLines, withFile } from "../../test/reading";

const files = scratch();
const random = new Seeded(5);
const text = random.text(100_000, ["\n", "\r\n", "\r"]);

describeWith(["bzip2", "bgzip", "zstd", "xz", "lz4"], "splits", () => {
  it.each(Object.keys(packers))(
    "of %s, cut at every byte, equal a naive split for any text and delimiter",
    (format) => {
      const unit = fc.constantFrom("a", "a", "b", "ab", "\r", "\n", "é");
      const delimiter = fc.constantFrom(undefined, "\n", "\r\n", "\n\n", "aab", "abab", "aaa", "é");
      const property = fc.asyncProperty(
        fc.string({ unit, minLength: 12, maxLength: 30 }),
        delimiter,
        async (small, delimiter) => {
          const stored = packInParts(Buffer.from(small), 9, packers[format], random);
          expect((await linesBySplit(stored, stored.length + 2, { delimiter })).flat()).toEqual(
            naiveLines(small, delimiter),
          );
        },
      );
      return fc.assert(property, { numRuns: format === "plain" ? 100 : 6 });
    },
  );

  it.each(["plain", "gzip", "bzip2"])(
    "of %s share the work, and hold a record longer than a split once",
    async (format) => {
      const parts = await linesBySplit(packers[format](text), 4, {}, { threads: 2 });
      expectLines(parts.flat(), naiveLines(text));
      for (const part of parts) expect(part.length).toBeGreaterThan(20_000);
      const long = `first\n${Buffer.from(random.bytes(300_000)).toString("hex")}\nlast`;
      expectLines((await linesBySplit(packers[format](Buffer.from(long)), 12)).flat(), naiveLines(long));
    },
  );

  it.each(["plain", "bzip2", "bgzf"])("of %s read little more than their share", (format) => {
    const source = awkwardSource(Buffer.concat(Array(8).fill(packers[format](text))));
    return withFile(source, async (file) => {
      const splits = await file.splits({ count: 8 });
      source.reads.length = 0;
      await file.count({ split: splits[4] });
      expect(source.reads.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThan(
        source.size / 8 + 400_000,
      );
    });
  });
});

it("gives a line to the split in which the byte before it lies, as Hadoop does", async () =>
  expect(await linesBySplit(Buffer.from("aaa\nbbb\nccc\n"), 3)).toEqual([["aaa", "bbb"], ["ccc"], []]));

it("plans by count or by size, and a part is the split of that number", () =>
  withFile(Buffer.from("1\n2\n3\n4\n5\n"), async (file) => {
    const ranges = async (plan) => (await file.splits(plan)).map(({ start, end }) => [start, end]);
    expect(await ranges({ size: 4 })).toEqual([
      [0, 4],
      [4, 8],
      [8, 10],
    ]);
    expect(await ranges({ count: 3 })).toEqual([
      [0, 4],
      [4, 7],
      [7, 10],
    ]);
    expect(await collect(file.lines({ split: { part: 2, of: 3 } }))).toEqual(["4"]);
    for (const plan of [{ count: 0 }, { size: 1.5 }, { count: 1e9 }])
      await expect(file.splits(plan)).rejects.toThrow(RangeError);
    await expect(file.splits({})).rejects.toThrow(TypeError);
  }));

it("has empty splits for an empty file", async () =>
  expect(await linesBySplit(Buffer.alloc(0), 2)).toEqual([[], []]));

describe("a split knows its file", () => {
  const edited = (bytes) =>
    Buffer.concat([bytes.subarray(0, 100_000), Buffer.from("#"), bytes.subarray(100_001)]);
  const splitOf = (path) => withFile(path, async (file) => (await file.splits({ count: 2 }))[1]);
  const countIn = (location, split) => withFile(location, (file) => file.count({ split }));
  const CHANGED = { code: "ERR_SOURCE_CHANGED" };

  it("accepts a copy, and the same file touched", async () => {
    const path = files.save("original", text);
    const split = await splitOf(path);
    const expected = await countIn(path, split);
    utimesSync(path, 1, 1);
    for (const location of [path, files.save("copy", text), text, awkwardSource(text)])
      expect(await countIn(location, split)).toBe(expected);
    expect(JSON.stringify(split)).not.toContain("original");
  });

  it("refuses a longer file, another of the same size, and one with a single byte changed", async () => {
    const split = await splitOf(files.save("original", text));
    for (const other of [Buffer.concat([text, text]), Buffer.from(text).reverse(), edited(text)]) {
      await expect(countIn(files.save("other", other), split)).rejects.toMatchObject(CHANGED);
    }
  });

  it("refuses a file too large to checksum that was edited in place", async () => {
    const large = Buffer.alloc(40e6, "line\n");
    const path = files.save("large", large);
    const split = await splitOf(path);
    writeFileSync(path, edited(large));
    await expect(countIn(path, split)).rejects.toMatchObject(CHANGED);
  });

  it("refuses a newer version, and what is no split", async () => {
    const split = await splitOf(text);
    await expect(countIn(text, { ...split, version: 2 })).rejects.toMatchObject({ code: "ERR_UNSUPPORTED" });
    await expect(countIn(text, { start: 0, end: 9 })).rejects.toThrow(TypeError);
    await expect(countIn(text, { ...split, end: text.length + 1 })).rejects.toThrow(RangeError);
  });
});

it.each(["txt", "gz", "bgz", "bz2"])(
  "reads stored splits of version 1 of a .%s file as they were first read",
  async (extension) => {
    const fixture = (name) => new URL(`../../fixtures/splits-v1/${name}`, import.meta.url);
    const stored = JSON.parse(readFileSync(fixture(`numbers.${extension}.json`), "utf8"));
    await withFile(fixture(`numbers.${extension}`), async (file) => {
      for (const { split, lines } of stored) expect(await collect(file.lines({ split }))).toEqual(lines);
    });
    expect(stored.flatMap(({ lines }) => lines)).toEqual(Array.from({ length: 60 }, (_, i) => String(i)));
  },
);
