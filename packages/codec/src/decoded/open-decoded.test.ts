import zlib from "node:zlib";
import { describeWith, expectBytes, Seeded, tool } from "@x/harness";
import { awkwardChannel, awkwardSource } from "@x/harness/misbehaving";
import { packers, packInParts } from "@x/harness/packers";
import { describe, expect, it } from "vitest";
import { openDecoded } from "../index";

const random = new Seeded(3);
const text = Buffer.from(Buffer.from(random.bytes(5_000_000)).toString("base64"));

async function joined(pieces) {
  const parts = [];
  for await (const { bytes } of pieces) parts.push(Buffer.from(bytes));
  return Buffer.concat(parts);
}

/** Scans the bytes, and keeps their checkpoints in an array. */
async function storeFor(stored) {
  await using file = await openDecoded(awkwardSource(stored));
  const list = [];
  for await (const { checkpoint } of file.scan({ makeCheckpoints: true }))
    if (checkpoint) list.push(checkpoint);
  const { decodedSize, blocks } = await file.costs();
  return {
    ...{ list, length: list.length, decodedSize, blocks },
    placeOf: async (number) => list[number],
    async *from(number) {
      yield* list.slice(number);
    },
  };
}

async function costsOf(stored, { scan = false, checkpoints = undefined, walk = false } = {}) {
  await using file = await openDecoded(awkwardSource(stored), { checkpoints: async () => checkpoints });
  if (scan) for await (const _ of file.scan());
  return await file.costs({ walk });
}

const bytesRead = ({ reads }) => reads.reduce((sum, { start, end }) => sum + end - start, 0);

/** A gzip member whose data is one deflate block with the fixed codes, as `igzip -0` writes: "a", then matches. */
function oneBlock(matches) {
  const bits = `110${"10010001"}${"1100010100000".repeat(matches)}0000000`;
  const deflated = Buffer.alloc(Math.ceil(bits.length / 8));
  for (let i = 0; i < bits.length; i++) if (bits[i] === "1") deflated[i >> 3] |= 1 << (i & 7);
  const decoded = Buffer.alloc(1 + 258 * matches, "a");
  const usual = zlib.gzipSync(decoded, { level: 1 });
  return { decoded, stored: Buffer.concat([usual.subarray(0, 10), deflated, usual.subarray(-8)]) };
}

describeWith(["bgzip", "bzip2", "xz", "zstd", "lz4"], "a decoded file", () => {
  const PACKED = {
    plain: () => text,
    gzip: () => packers.gzip(text),
    bgzf: () => packers.bgzf(text),
    xz: () => packers.xz(text.subarray(0, 2e6)),
    zstd: () => packInParts(text, 400_000, packers.zstd, random),
    zlib: () => zlib.deflateSync(text, { level: 1 }),
  };

  it.each(Object.keys(PACKED))("gives the same of %s with checkpoints and without", async (format) => {
    const stored = PACKED[format]();
    const store = await storeFor(stored);
    const whole = text.subarray(0, store.decodedSize);
    const fromMiddle = [];
    for (const checkpoints of [undefined, async () => store]) {
      await using file = await openDecoded(awkwardSource(stored), { checkpoints });
      expect(file).toMatchObject({ format, storedSize: stored.length, canSeek: true });
      expectBytes(await joined(file.blocks()), whole);
      expectBytes(await file.head(5), whole.subarray(0, 5));
      const start = random.below(whole.length);
      expectBytes(
        await joined(file.range({ start, end: start + 999_999 })),
        whole.subarray(start, start + 999_999),
      );
      const into = new Uint8Array(9);
      expect(await file.readAt(into, whole.length - 4)).toBe(4);
      expectBytes(into.subarray(0, 4), whole.subarray(-4));
      expect((await file.source()).size).toBe(whole.length);
      fromMiddle.push(await joined(file.blocks({ start: stored.length >> 1 })));
    }
    expectBytes(fromMiddle[1], fromMiddle[0]);
    expectBytes(fromMiddle[0], whole.subarray(whole.length - fromMiddle[0].length));
  });

  describe("tells its costs", () => {
    it.each([
      ["plain", { split: "jump", range: "jump", grain: "fine", usesThreads: false }],
      ["gzip", { split: "decode", range: "decode", grain: "unknown", usesThreads: true }],
      ["bgzf", { split: "jump", range: "decode", grain: "fine", usesThreads: true }],
      ["xz", { split: "jump", range: "decode", grain: "fine", usesThreads: true }],
      ["zstd", { split: "walk", range: "decode", grain: "unknown", usesThreads: true }],
      ["zlib", { split: "decode", range: "decode", grain: "whole", usesThreads: false }],
    ])("for %s without decoding", async (format, costs) =>
      expect(await costsOf(PACKED[format]())).toMatchObject(costs),
    );

    it.each(["gzip", "zstd"])("for %s with checkpoints", async (format) => {
      const stored = PACKED[format]();
      expect(await costsOf(stored, { checkpoints: await storeFor(stored) })).toMatchObject({
        ...{ split: "jump", range: "jump", grain: "fine", usesThreads: true },
        decodedSize: text.length,
      });
    });

    it("for zstd frames that are too large for one job, however that is learned", async () => {
      const frame = packers.zstd(Buffer.concat([text, text]));
      const stored = Buffer.concat([frame, frame, frame]);
      for (const how of [{ scan: true }, { checkpoints: await storeFor(stored) }])
        expect(await costsOf(stored, how)).toMatchObject({ grain: "fine", usesThreads: true, blocks: 3 });
      expect(await costsOf(stored, { walk: true })).toMatchObject({ grain: "coarse", usesThreads: true });
      expect(await costsOf(frame, { walk: true })).toMatchObject({ grain: "whole", usesThreads: true });
    });

    it("for xz blocks that are too large for threads, from the file's own table", async () => {
      const stored = tool("xz", ["-0", "-T1", "--block-size=40MiB"], Buffer.alloc(80 * 2 ** 20));
      expect(await costsOf(stored)).toMatchObject({ split: "jump", grain: "coarse", usesThreads: false });
    });
  });

  describe("in huge deflate blocks", () => {
    const huge = oneBlock(300_000);
    const small = packers.gzip(text.subarray(0, 1_000_000));

    it("calls nothing fast for the sake of a second block", async () => {
      for (const [parts, grain] of [
        [[huge.stored, small], "whole"],
        [[small, huge.stored], "whole"],
        [[huge.stored, huge.stored], "coarse"],
      ]) {
        const stored = Buffer.concat(parts);
        expect(await costsOf(stored, { checkpoints: await storeFor(stored) })).toMatchObject({
          grain,
          usesThreads: false,
        });
      }
    });

    it.each([
      ["the start", [huge.stored, small], 0],
      ["a huge block after a small one", [small, huge.stored], 1_000_050],
      ["the last of several", [huge.stored, huge.stored, huge.stored], 2 * huge.decoded.length + 50],
    ])("reads no more with checkpoints than without to get to %s", async (_, parts, start) => {
      const stored = Buffer.concat(parts);
      const store = await storeFor(stored);
      const results = [];
      for (const checkpoints of [undefined, async () => store]) {
        const source = awkwardSource(stored);
        await using file = await openDecoded(source, { checkpoints });
        results.push({
          bytes: await joined(file.range({ start, end: start + 10 })),
          read: bytesRead(source),
        });
      }
      expect(String(results[1].bytes)).toBe("aaaaaaaaaa");
      expect(results[1].read).toBeLessThanOrEqual(results[0].read + 65536);
    });

    it("delivers nothing from a checkpoint of another file", async () => {
      const [stored, other] = [0, 1].map(() => Buffer.concat([huge.stored, huge.stored, huge.stored]));
      // The last member's literal becomes another letter.
      other[2 * huge.stored.length + 11] ^= 2;
      const store = await storeFor(stored);
      await using file = await openDecoded(awkwardSource(other), { checkpoints: async () => store });
      const start = 2 * huge.decoded.length;
      await expect(file.range({ start, end: start + 1 }).next()).rejects.toMatchObject({
        code: "ERR_CORRUPT",
      });
    });
  });

  it("reads a channel once, or again if it can be reopened, and refuses to seek in it", async () => {
    const stored = packers.gzip(text.subarray(0, 999));
    await using once = await openDecoded(awkwardChannel(stored));
    await expect(once.blocks({ start: 1 }).next()).rejects.toThrow(/needs seeking/);
    expectBytes(await joined(once.range({ start: 990 })), text.subarray(990, 999));
    await expect(once.blocks().next()).rejects.toThrow(/only once/);
    await using again = await openDecoded(awkwardChannel(stored), {
      reopen: async () => awkwardChannel(stored),
    });
    for (const _ of [1, 2]) expectBytes(await joined(again.blocks()), text.subarray(0, 999));
  });

  it("closes what it was given: with its reads, or when it can't be opened", async () => {
    const [source, zip] = [awkwardSource(packers.gzip(text)), awkwardSource(Buffer.from("PK\x03\x04"))];
    const file = await openDecoded(source);
    const reading = file.blocks();
    await reading.next();
    await file.close();
    await expect(reading.next()).rejects.toMatchObject({ code: "ERR_CLOSED" });
    await expect(openDecoded(zip)).rejects.toMatchObject({ code: "ERR_UNSUPPORTED" });
    expect([source.closed, zip.closed]).toEqual([true, true]);
  });
});
