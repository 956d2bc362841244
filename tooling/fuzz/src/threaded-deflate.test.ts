import { expect, it, vi } from "vitest";
import { SmallMembers } from "../../../packages/codec/src/formats/gzip/small-members";
import { TwoStageInflation } from "../../../packages/codec/src/inflate/ahead/two-stage-inflation";
import { fuzzThreadedDeflate } from "./threaded-deflate";

it("gives the same bytes, blocks and errors on threads as on one, with both kinds of job at work", async () => {
  const offer = vi.spyOn(TwoStageInflation.prototype, "offer");
  const takeAt = vi.spyOn(SmallMembers.prototype, "takeAt");
  const { accepted, findings } = await fuzzThreadedDeflate(0, 2000);
  expect(findings.map(({ index, problem }) => `${index}: ${problem}`)).toEqual([]);
  expect(accepted).toBeGreaterThan(200);
  expect(offer.mock.calls.filter(([chunk]) => chunk?.blocks.length).length).toBeGreaterThan(1000);
  expect(takeAt.mock.results.filter(({ value }) => value).length).toBeGreaterThan(200);
});
