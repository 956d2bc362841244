import { describeWith } from "@x/harness";
import { expect, it, vi } from "vitest";
import { FrameKernel } from "../../../packages/codec/src/formats/zstd/frame-kernel";
import { fuzzThreadedZstd } from "./threaded-zstd";

describeWith(["zstd"], "zstd on threads", () => {
  it("gives the same bytes, frames and errors as on one, with blocks decoded from tokens", async () => {
    const execute = vi.spyOn(FrameKernel.prototype, "execute");
    const { accepted, findings } = await fuzzThreadedZstd(0, 2000);
    expect(findings.map(({ index, problem }) => `${index}: ${problem}`)).toEqual([]);
    expect(accepted).toBeGreaterThan(200);
    expect(execute.mock.calls.length).toBeGreaterThan(2000);
  });
});
