import { decompress } from "@x/codec";
import { describeWith, tool } from "@x/harness";
import { expect, it, vi } from "vitest";
import { fuzz } from "./fuzz";
import { TARGETS } from "./targets";

for (const [name, { needs }] of Object.entries(TARGETS)) {
  describeWith(needs, name, () => {
    it("gives the reference's bytes or a coded error for changed streams", async () => {
      const { accepted, findings } = await fuzz(name, 0, 1000);
      expect(findings.map(({ index, problem }) => `${index}: ${problem}`)).toEqual([]);
      expect(accepted).toBeGreaterThan(0);
    });
  });
}

it("reports each input on which the reference disagrees", async () => {
  const reference = vi.spyOn(TARGETS.deflate, "reference");
  reference.mockImplementation((inputs) => inputs.map(() => Buffer.from("other")));
  const { accepted, findings } = await fuzz("deflate", 0, 100);
  reference.mockRestore();
  expect([accepted > 10, findings.length]).toEqual([true, accepted]);
});

describeWith(["bzip2"], "zeros between bzip2 streams", () => {
  it("are skipped by xio and by the reference", async () => {
    const file = Buffer.concat([tool("bzip2", [], "ab"), Buffer.alloc(3), tool("bzip2", [], "cd")]);
    const outputs = [Buffer.from(await decompress(file)), ...TARGETS.bzip2.reference([file])];
    expect(outputs.map(String)).toEqual(["abcd", "abcd"]);
  });
});
