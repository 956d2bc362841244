import { describeWith, expectBytes, Seeded, tool } from "@x/harness";
import { describe, expect, it } from "vitest";
import { frame, join, raw, seekTable, skippable } from "../formats/zstd/handmade.testing";
import { openDecoded } from "./open-decoded";

const text = Buffer.from(new Seeded(3).bytes(3e6));
const DISAGREE = { code: "ERR_CORRUPT", message: expect.stringContaining("the seek table and the frame") };

const sized = (part) => (part.length ? frame([raw(part)], { size: part.length }) : skippable([1]));
const unsized = (part) => frame([raw(part)]);

/** The start of `text` in frames of these sizes, with a table that lists `listed` instead. */
function seekable(sizes, { listed = sizes, pack = sized } = {}) {
  let end = 0;
  const frames = sizes.map((size) => {
    end += size;
    return pack(text.subarray(end - size, end));
  });
  const lengths = frames.map(({ length }) => length);
  return { stored: join(...frames, seekTable(lengths, false, listed)), decoded: text.subarray(0, end) };
}

async function opened(stored, remote = false) {
  const traffic = { bytes: 0 };
  async function readAt(into, position) {
    const part = stored.subarray(position, position + into.length);
    into.set(part);
    traffic.bytes += part.length;
    return part.length;
  }
  const source = { size: stored.length, remote, readAt, async close() {} };
  return Object.assign(await openDecoded(source, { format: "zstd", threads: 1 }), { traffic });
}

async function rangeOf(file, start, end) {
  const parts = [];
  for await (const { bytes } of file.range({ start, end })) parts.push(Buffer.from(bytes));
  return Buffer.concat(parts);
}

describe.each([
  ["local", "state their size", false, sized],
  ["local", "do not", false, unsized],
  ["remote", "state their size", true, sized],
  ["remote", "do not", true, unsized],
])("a %s file of frames that %s", (_where, _frames, remote, pack) => {
  const SIZES = [0, 64, 64, 7, 0, 64, 64, 64, 100, 64, 9];

  it("gives every range, and its size", async () => {
    const { stored, decoded } = seekable(SIZES, { pack });
    await using file = await opened(stored, remote);
    for (let start = decoded.length + 2; start >= 0; start -= 9)
      expectBytes(await rangeOf(file, start, start + 70), decoded.subarray(start, start + 70));
    await using source = await file.source();
    expect([source.size, (await file.costs()).range]).toEqual([decoded.length, "jump"]);
  });

  it("is read only near a range or a position", async () => {
    const { stored, decoded } = seekable(Array(100).fill(30_000), { pack });
    await using file = await opened(stored, remote);
    expectBytes(await rangeOf(file, 2_500_000, 2_500_099), decoded.subarray(2_500_000, 2_500_099));
    const into = new Uint8Array(99);
    expect(await file.readAt(into, 2_999_950)).toBe(50);
    expectBytes(into.subarray(0, 50), decoded.subarray(2_999_950));
    expect(file.traffic.bytes).toBeLessThan(stored.length / 3);
  });

  it("never gives wrong bytes for a table with a bit flipped", async () => {
    const { stored, decoded } = seekable([64, 64, 64, 7, 64, 64, 9], { pack });
    const outcomes = new Set();
    for (let bit = 0; bit < (7 * 8 + 9) * 8; bit += 3) {
      const damaged = Buffer.from(stored);
      damaged[damaged.length - 1 - (bit >> 3)] ^= 1 << (bit & 7);
      await using file = await opened(damaged, remote);
      const result = await rangeOf(file, 270, 330).catch((error) => error);
      if (!result.code) expectBytes(result, decoded.subarray(270, 330));
      outcomes.add(result.code);
    }
    expect(outcomes).toEqual(new Set([undefined, "ERR_CORRUPT"]));
  });

  it.each([
    ["sizes that make up for each other", [64, 63, 65, 64, 7, 64]],
    ["two sizes in the wrong order", [64, 64, 7, 64, 64, 64]],
    ["one wrong size for all", [60, 60, 60, 60, 60, 60]],
    ["no sizes", [0, 0, 0, 0, 0, 0]],
  ])("fails on a table with %s, and warns of it after a whole read", async (_, listed) => {
    await using file = await opened(seekable([64, 64, 64, 64, 7, 64], { listed, pack }).stored, remote);
    await expect(rangeOf(file, 200, 210)).rejects.toMatchObject(DISAGREE);
    await expect(file.source()).rejects.toMatchObject(DISAGREE);
    const warnings = [];
    for await (const _ of file.blocks({ onChecked: (checks) => warnings.push(...checks.warnings) }));
    expect(warnings).toEqual([expect.stringContaining("seek table")]);
  });
});

it("fails a read at a position after a wrong size", async () => {
  const sizes = Array(9).fill(100_000);
  await using file = await opened(seekable(sizes, { listed: sizes.with(2, 100_001) }).stored, true);
  await expect(file.readAt(new Uint8Array(9), 800_000)).rejects.toMatchObject(DISAGREE);
});

it("finds a short frame that a local file's table lists as a usual one", async () => {
  await using file = await opened(seekable([64, 7, 64, 64], { listed: [64, 64, 64, 64] }).stored);
  await expect(rangeOf(file, 130, 135)).rejects.toMatchObject(DISAGREE);
});

it.each([
  ["walks the headers of large frames of many sizes", 40, 60_000, "walk"],
  ["decodes its way through small frames of many sizes", 400, 100, "decode"],
])("%s", async (_, length, least, reach) => {
  const { stored, decoded } = seekable(Array.from({ length }, (_, i) => least + i));
  await using file = await opened(stored);
  expect((await file.costs()).range).toBe(reach);
  expectBytes(await rangeOf(file, decoded.length - 50, decoded.length), decoded.subarray(-50));
});

it("does not go by the last table of files that were joined", async () => {
  const { stored, decoded } = seekable([64, 64, 9]);
  await using file = await opened(join(stored, stored));
  expectBytes(await rangeOf(file, 100, 200), join(decoded, decoded).subarray(100, 200));
  expect((await file.costs()).range).toBe("decode");
});

describeWith(["zstd"], "a damaged frame", () => {
  it("fails a read that ends long before its checksum, and no read of another frame", async () => {
    const noise = new Seeded(4).bytes(2 ** 20);
    const pack = () => tool("zstd", ["-q", `--stream-size=${noise.length}`], noise);
    const { stored } = seekable(Array(3).fill(noise.length), { pack });
    stored[pack().length + 100] ^= 1;
    await using file = await opened(stored);
    const wrongSum = { code: "ERR_CORRUPT", message: expect.stringContaining("checksum") };
    await expect(rangeOf(file, 2 ** 20, 2 ** 20 + 200)).rejects.toMatchObject(wrongSum);
    await expect(file.readAt(new Uint8Array(200), 2 ** 20)).rejects.toMatchObject(wrongSum);
    expectBytes(await rangeOf(file, 2 ** 20 - 9, 2 ** 20), noise.subarray(-9));
    expectBytes(await rangeOf(file, 2 ** 21, 2 ** 21 + 9), noise.subarray(0, 9));
  });
});
