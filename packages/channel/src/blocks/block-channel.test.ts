import { describeChannelContract } from "@x/harness/contracts";
import { expect, it } from "vitest";
import { BlockChannel } from "../index";

function blocksOf(...pieces) {
  const next = async () => {
    const [bytes, block] = pieces.shift() ?? [];
    return bytes ? { bytes: Buffer.from(bytes), block } : null;
  };
  return new BlockChannel({ next, close: async () => {} });
}
const sample = () => blocksOf(["ab", 4], ["cd", 4], ["ef", 70], ["gh", 99]);

describeChannelContract("a block channel", (bytes) =>
  blocksOf(
    ...[
      [bytes.subarray(0, 7), 0],
      [bytes.subarray(7), 5],
    ].filter(([part]) => part.length > 0),
  ),
);

it("tells where each block ends, and its stored position", async () => {
  const channel = sample();
  const into = new Uint8Array(9);
  const seen = [];
  for (let count = await channel.read(into); count !== null; count = await channel.read(into)) {
    seen.push([count, channel.block, await channel.atBlockEnd()]);
  }
  expect(seen).toEqual([
    [2, 4, false],
    [2, 4, true],
    [2, 70, true],
    [2, 99, true],
  ]);
});

it.each(["next", "skipBlock"])("remembers the block at which %s started it", async (step) => {
  const channel = sample();
  expect(channel.firstBlock).toBeUndefined();
  while (await channel[step]());
  expect([channel.firstBlock, channel.block]).toEqual([4, 99]);
});

it("skips the rest of a block, then whole blocks", async () => {
  const channel = sample();
  await channel.read(new Uint8Array(1));
  expect([await channel.skipBlock(), await channel.skipBlock(), await channel.skipBlock()]).toEqual([
    70,
    99,
    null,
  ]);
  expect(channel.bytesRead).toBe(8);
});

it("skips nothing when the block that was read has just ended", async () => {
  const channel = sample();
  await channel.next();
  await channel.next();
  expect(await channel.skipBlock()).toBe(70);
  expect(String((await channel.next()).bytes)).toBe("ef");
});

it("refuses a second reader, who would make it lose bytes, and a buffer of wider items", async () => {
  const channel = sample();
  const first = channel.read(new Uint8Array(1));
  await expect(channel.read(new Uint8Array(1))).rejects.toThrow(/one reader/);
  await first;
  await expect(channel.read(new Uint16Array(1))).rejects.toThrow(TypeError);
  expect(String((await channel.next()).bytes)).toBe("b");
});
