import { describeWith, Seeded, tool } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import snappyjs from "snappyjs";
import { describe, expect, it, vi } from "vitest";
import { evenCuts, expectDecoded, formatContract, read, readSplits } from "../../../test/format-contract";
import { detectFormat } from "../detect";

// So that small files go through the jobs too.
vi.mock("../lz4/worth-threads", async (original) => ({
  ...(await original()),
  isWorthThreads: (_, reading) => reading.parallel,
}));

const small = new Seeded(1).text(20);
const text = new Seeded(2).text(4000);
const mixed = Buffer.concat([text, new Seeded().bytes(70_000), Buffer.alloc(100_000, "abc"), text]);

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

const blockOf = (decoded: number, ...chunks: (Uint8Array | number[])[]) =>
  Buffer.concat([word(decoded), ...chunks.flatMap((chunk) => [word(chunk.length), Buffer.from(chunk)])]);

function blockTests(format: "snappy-hadoop" | "lz4-hadoop", compress: (bytes: Buffer) => Uint8Array) {
  function block(bytes: Buffer, chunkSize = bytes.length): Buffer {
    const starts = Array.from({ length: Math.ceil(bytes.length / chunkSize) }, (_, i) => i * chunkSize);
    return blockOf(bytes.length, ...starts.map((at) => compress(bytes.subarray(at, at + chunkSize))));
  }

  formatContract(format, () => ({
    text: small,
    parts: [
      block(small.subarray(0, 250), 100),
      word(0),
      block(small.subarray(250, 400)),
      block(small.subarray(400)),
    ],
  }));

  it("reads an empty file, and the empty block that Hadoop writes for one", async () => {
    for (const stored of [Buffer.alloc(0), word(0)]) await expectDecoded(stored, Buffer.alloc(0), { format });
  });

  it("reads blocks of one chunk and of many, on threads and in splits", async () => {
    const stored = Buffer.concat(
      Array(4)
        .fill([block(mixed, 218_422), block(mixed)])
        .flat(),
    );
    const expected = Buffer.concat(Array(8).fill(mixed));
    await expectDecoded(stored, expected, { format, threads: 2 });
    await expectDecoded(awkwardChannel(stored, { most: 99_999 }), expected, { format, threads: 2 });
    const { bytes, sizes } = await readSplits(stored, evenCuts(stored, 3), { format, threads: 2 });
    expect(bytes.equals(expected)).toBe(true);
    expect(sizes).not.toContain(0);
  });

  it("refuses chunks that do not add up to their block", async () => {
    const chunk = compress(small);
    expect((await read(blockOf(small.length - 1, chunk), { format })).code).toBe("ERR_CORRUPT");
    expect(await read(blockOf(small.length + 1, chunk), { format })).toMatchObject({
      bytes: small,
      code: "ERR_TRUNCATED",
    });
  });

  it("takes up no memory for lengths that are only claimed", async () => {
    const before = process.memoryUsage.rss();
    const stored = Buffer.concat([word(2 ** 31 - 1), word(30e6), compress(small)]);
    expect((await read(stored, { format })).code).toBe("ERR_TRUNCATED");
    expect(process.memoryUsage.rss() - before).toBeLessThan(20e6);
  });
}

it("knows Hadoop's blocks by the name, unless the file has magic bytes", () => {
  expect(detectFormat(word(0), "part-00000.SNAPPY")).toBe("snappy-hadoop");
  expect(detectFormat(word(0), "part-00000.lz4")).toBe("lz4-hadoop");
  expect(detectFormat(word(0x04224d18), "part-00000.lz4")).toBe("lz4");
  expect(detectFormat(word(0), "part-00000")).toBe("plain");
});

describe("Hadoop's Snappy blocks", () => {
  const format = "snappy-hadoop";
  blockTests(format, snappyjs.compress);

  it("reads the wide forms of lengths and distances, which encoders seldom write", async () => {
    const chunk = [8, 62 << 2, 1, 0, 0, 1, 2, 63 << 2, 0, 0, 0, 0, 3, (4 << 2) | 3, 3, 0, 0, 0];
    await expectDecoded(blockOf(8, chunk), Buffer.from([1, 2, 3, 1, 2, 3, 1, 2]), { format });
  });

  it.each([
    ["a distance of 0", [5, 0, 7, 1, 0]],
    ["a distance into the chunk before", [5, 0, 7, 1, 2]],
    ["a copy past the end", [4, 0, 7, 1, 1]],
    ["a literal of 4 GiB", [5, 0, 7, 63 << 2, 255, 255, 255, 255]],
    ["too few bytes", [5, 0, 7]],
  ])("refuses %s", async (_, chunk) => {
    const stored = Buffer.concat([blockOf(1, [1, 0, 6]), blockOf(chunk[0], chunk)]);
    for (const threads of [1, 2]) {
      expect(await read(stored, { format, threads })).toMatchObject({
        bytes: Buffer.from([6, 7]),
        code: "ERR_CORRUPT",
      });
    }
  });
});

describeWith(["lz4"], "Hadoop's LZ4 blocks", () => {
  // A legacy frame of under 8 MiB is a magic number, a length and one bare block.
  blockTests("lz4-hadoop", (bytes) => tool("lz4", ["-l", "-c"], bytes).subarray(8));

  it("refuses a chunk that is too large to hold", async () => {
    const chunk = Buffer.concat([Buffer.from([0x1f, 7, 1, 0]), Buffer.alloc(1e6, 255), Buffer.from([0, 0])]);
    const { error } = await read(blockOf(255e6 + 20, chunk), { format: "lz4-hadoop" });
    expect(error).toMatchObject({ code: "ERR_UNSUPPORTED", message: expect.stringContaining("32 MiB") });
  });
});
