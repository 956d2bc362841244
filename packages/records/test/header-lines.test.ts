import { memorySink } from "@x/channel";
import { collect, describeWith, Seeded } from "@x/harness";
import { packers, packInParts } from "@x/harness/packers";
import { expect, it } from "vitest";
import { indexFile } from "../src/index";
import { linesBySplit, linesOf, withFile } from "./reading";

const random = new Seeded();
/** The header sorts after the records, and is longer than a block or a split. */
const HEADER = ["~name", "", `~${"x".repeat(300)}`, "~units"];
const RECORDS = Array.from({ length: 60 }, (_, i) => `r${100 + i}`);

describeWith(["bgzip", "bzip2", "zstd"], "headerLines", () => {
  it.each(["plain", "gzip", "bgzf", "bzip2", "zstd"])(
    "leaves the header out of every read of %s",
    async (format) => {
      const text = Buffer.from(`\ufeff${[...HEADER, ...RECORDS].join("\r\n")}`);
      const stored = packInParts(text, 90, packers[format], random);
      for (const headerLines of [1, 4, 7, 64, 99]) {
        const expected = [...HEADER, ...RECORDS].slice(headerLines);
        const options = { headerLines };
        expect(await linesOf(stored, { headerLines, skip: 2, limit: 3 })).toEqual(expected.slice(2, 5));
        for (const count of [2, 37])
          expect((await linesBySplit(stored, count, options)).flat()).toEqual(expected);
        await withFile(stored, async (file) => {
          const splits = await file.splits({ count: 9 });
          const over = async (read) =>
            (await Promise.all(splits.map((split) => read({ headerLines, split })))).flat();
          const sum = (counts) => counts.reduce((a, b) => a + b);
          expect(sum(await over((all) => file.count(all)))).toBe(expected.length);
          expect(sum(await over((all) => file.countMatches("", all)))).toBe(expected.length);
          expect(await over((all) => file.tail(99, all))).toEqual(expected);
          expect(await file.tail(99, options)).toEqual(expected);
          if (headerLines < HEADER.length) return;
          expect(await collect(file.lookup("r", options))).toEqual(expected);
          expect(await over((all) => collect(file.lookup("r", all)))).toEqual(expected);
        });
      }
    },
  );

  it("works where only the first split has records, and with a delimiter", async () => {
    const wide = Buffer.from("\ufeffh\na\nb\n", "utf16le");
    expect(await linesBySplit(wide, 3, { headerLines: 1 })).toEqual([["a", "b"], [], []]);
    const parts = await linesBySplit(Buffer.from("h;;i;;a;;b"), 10, { headerLines: 2, delimiter: ";;" });
    expect(parts.flat()).toEqual(["a", "b"]);
  });

  it("holds for a header that fills most of a large file, with an index too", async () => {
    const lines = Array.from({ length: 200_000 }, (_, i) =>
      i < 190_000 ? `~${random.below(1e9)}` : `r${i}`,
    );
    const stored = Buffer.from(lines.join("\n"));
    const output = memorySink();
    await indexFile(stored, { output });
    const options = { headerLines: 190_000 };
    const check = async (file) => {
      expect(await file.tail(150_000, options)).toHaveLength(10_000);
      expect(await collect(file.lookup("r190000", options))).toEqual(["r190000"]);
      expect(await collect(file.lines({ ...options, skip: 5, limit: 1 }))).toEqual(["r190005"]);
    };
    for (const index of [false, output.bytes()]) await withFile(stored, check, { index });
  });

  it("is refused where it is wrong, or would be ignored", () =>
    withFile(Buffer.from("a\n"), async (file) => {
      await expect(file.count({ headerLines: -1 })).rejects.toThrow(RangeError);
      await expect(collect(file.bytes({ headerLines: 1 }))).rejects.toThrow(TypeError);
    }));
});
