import { expect, it } from "vitest";
import { ThinningList } from "./thinning-list";

const same = (offset) => offset;

it.each([1e3, 1e5, 1e9])("stays small, and near to every offset, however far reads go: %d", (size) => {
  const list = new ThinningList(same, { most: 32, spacing: 10 });
  for (let offset = 0; offset < size; offset += size / 1000) if (list.wants(offset)) list.add(offset);
  expect(list.length).toBeLessThanOrEqual(32);
  for (let offset = 0; offset < size; offset += size / 97)
    expect(offset - (list.lastUpTo(same, offset) ?? 0)).toBeLessThan(size / 8);
});

it("takes an item between two others only where there is a gap", () => {
  const list = new ThinningList(same, { most: 8, spacing: 10 });
  for (const offset of [50, 10]) list.add(offset);
  expect([5, 15, 20, 40, 45, 60].filter((offset) => list.wants(offset))).toEqual([20, 40, 60]);
  expect([9, 10, 49, 99].map((offset) => list.lastUpTo(same, offset))).toEqual([undefined, 10, 10, 50]);
});
