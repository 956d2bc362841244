import { collect, Seeded } from "@x/harness";
import { packers } from "@x/harness/packers";
import { fc } from "@x/harness/properties";
import { describe, expect, it } from "vitest";
import { open } from "../src/index";

function cut(line, most) {
  const { read } = new TextEncoder().encodeInto(line, new Uint8Array(most));
  return line.slice(0, read);
}

describe('tooLong: "cut"', () => {
  it("gives every record, with the whole characters that fit", async () => {
    const line = fc
      .tuple(fc.constantFrom("a", "é", "€", "😀"), fc.constantFrom(1, 3, 50, 24_575, 49_151, 120_000))
      .map(([letter, count]) => letter.repeat(count));
    const cases = [
      fc.array(line, { minLength: 1, maxLength: 6 }),
      fc.constantFrom("\n", "\r\n", "<->"),
      fc.constantFrom(0, 5, 50, 60_000),
      fc.boolean(),
    ] as const;
    const property = fc.asyncProperty(...cases, async (lines, end, maxRecordBytes, isEnded) => {
      await using file = await open(Buffer.from(lines.join(end) + (isEnded ? end : "")));
      const options = { tooLong: "cut", maxRecordBytes, delimiter: end === "<->" ? end : undefined } as const;
      const expected = lines.map((line) => cut(line, maxRecordBytes));
      expect(await collect(file.lines(options))).toEqual(expected);
      expect(await collect(file.lines({ ...options, skip: 1, limit: 2 }))).toEqual(expected.slice(1, 3));
      expect(await file.tail(2, options)).toEqual(expected.slice(-2));
    });
    await fc.assert(property, { numRuns: 60 });
  });

  it("keeps the numbers and offsets of later records", async () => {
    await using file = await open(Buffer.from(`${"a".repeat(200_000)}\nb\n`));
    const matches = await collect(file.matches("b", { tooLong: "cut", maxRecordBytes: 9 }));
    expect(matches).toEqual([[{ line: "b", number: 2, offset: 200_001 }]]);
  });
});

describe("a split with through", () => {
  it("holds the records of its parts", async () => {
    await using file = await open(packers.gzip(new Seeded().text(9000)));
    const read = (split) => collect(file.lines({ split: { ...split, of: 5 } }));
    const parts = await Promise.all([2, 3, 4, 5].map((part) => read({ part })));
    expect(await read({ part: 2, through: 3 })).toEqual(parts.slice(0, 2).flat());
    expect(await read({ part: 2, through: 5 })).toEqual(parts.flat());
    for (const through of [1, 6]) await expect(read({ part: 2, through })).rejects.toThrow(RangeError);
  });
});
