import { fc } from "@x/harness/properties";
import { expect, it } from "vitest";
import { planReads } from "./plan-reads";

const plan = (pairs, limits) =>
  planReads(
    pairs.map(([start, end]) => ({ start, end })),
    { mergeGap: 10, maxRead: 100, size: 2 ** 50, ...limits },
  ).map(({ start, end, members }) => `${start}-${end}:${members}`);

it("merges up to the gap and up to the largest read, and cuts no range", () => {
  expect(
    plan([
      [15, 20],
      [0, 5],
      [31, 40],
      [40, 131],
      [131, 132],
      [140, 999],
    ]),
  ).toEqual(["0-20:1,0", "31-131:2,3", "131-132:4", "140-999:5"]);
});

it("is exact past 2^32", () => {
  expect(
    plan([
      [2 ** 40 + 5, 2 ** 40 + 9],
      [2 ** 40, 2 ** 40 + 1],
      [5, 9],
    ]),
  ).toEqual(["5-9:2", `${2 ** 40}-${2 ** 40 + 9}:1,0`]);
});

it.each([
  [
    [
      [0, 9],
      [8, 12],
    ],
  ],
  [
    [
      [0, 99],
      [3, 3],
      [5, 6],
    ],
  ],
  [
    [
      [1, 2],
      [1, 2],
    ],
  ],
  [[[5, 4]]],
  [[[-1, 4]]],
  [[[0, 0.5]]],
  [[[0]]],
])("refuses %j", (pairs) => {
  expect(() => plan(pairs)).toThrow(RangeError);
});

it("serves each range once, within the limits, and leaves no two reads that could be one", () => {
  const steps = fc.array(fc.tuple(fc.nat(30), fc.integer({ min: 1, max: 60 })));
  fc.assert(
    fc.property(steps, fc.nat(30), fc.nat(200), (gapsAndLengths, mergeGap, maxRead) => {
      let at = 0;
      const ranges = gapsAndLengths
        .map(([gap, length]) => {
          at += gap + length;
          return { start: at - length, end: at };
        })
        .reverse();
      const reads = planReads(ranges, { mergeGap, maxRead, size: at });
      expect(reads.flatMap(({ members }) => members).reverse()).toEqual([...ranges.keys()]);
      for (const [i, { start, end, members }] of reads.entries()) {
        expect([start, end]).toEqual([ranges[members[0]].start, ranges[members.at(-1)].end]);
        expect(members.length === 1 || end - start <= maxRead).toBe(true);
        expect(members.slice(1).every((m) => ranges[m].start - ranges[m + 1].end <= mergeGap)).toBe(true);
        const next = reads[i + 1];
        expect(!next || next.start - end > mergeGap || next.end - start > maxRead).toBe(true);
      }
    }),
  );
});
