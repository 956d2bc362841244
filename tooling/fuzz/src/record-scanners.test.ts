import { expect, it } from "vitest";
import { fuzzRecordScanners } from "./record-scanners";

it("the record scanners agree with their references on changed CSV, JSON and FASTQ", async () => {
  const { accepted, findings } = await fuzzRecordScanners(0, 6000);
  expect(findings.map(({ index, problem }) => `${index}: ${problem}`)).toEqual([]);
  expect(accepted).toBeGreaterThan(1500);
  expect(accepted).toBeLessThan(5000);
});
