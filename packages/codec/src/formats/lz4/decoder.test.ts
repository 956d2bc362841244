import { describeWith, expectBytes, Seeded, tool } from "@x/harness";
import { awkwardChannel, awkwardSource } from "@x/harness/misbehaving";
import { expect, it, vi } from "vitest";
import {
  evenCuts,
  expectDecoded,
  findingsOf,
  flipped,
  formatContract,
  read,
  readSplits,
} from "../../../test/format-contract";
import { detectFormat } from "../detect";
import { Hash, lz4Kernel } from "./kernel";

// So that small files go through the jobs too.
vi.mock("./worth-threads", async (original) => ({
  ...(await original()),
  isWorthThreads: (_, reading) => reading.parallel,
}));

const lz4 = (bytes: Uint8Array, ...options: string[]) => tool("lz4", ["-c", ...options], bytes);
const small = new Seeded(1).text(20);
const text = new Seeded(2).text(8000);
const runs = Array.from({ length: 40 }, (_, i) => Buffer.alloc(30 * i + 7, new Seeded(i).bytes(i + 1)));
const mixed = Buffer.concat([text, new Seeded().bytes(150_000), Buffer.alloc(200_000), ...runs, text]);

function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

const skippable = (content: Buffer) => Buffer.concat([word(0x184d2a5b), word(content.length), content]);

/** A frame without checksums: its descriptor, then compressed blocks. */
function frame(descriptor: number[], ...blocks: number[][]): Buffer {
  const checksum = new Hash(lz4Kernel.acquire(), 0).update(Uint8Array.from(descriptor)).take() >> 8;
  const body = blocks.flatMap((block) => [word(block.length), Buffer.from(block)]);
  return Buffer.concat([word(0x184d2204), Buffer.from([...descriptor, checksum]), ...body, word(0)]);
}
const INDEPENDENT = [0x60, 0x40];
const LINKED = [0x40, 0x40];

describeWith(["lz4"], "LZ4 frames", () => {
  formatContract("lz4", () => ({
    text: small,
    parts: [
      lz4(small.subarray(0, 200), "-B64", "-BX"),
      skippable(lz4(Buffer.from("hidden\n"))),
      lz4(Buffer.alloc(0)),
      lz4(small.subarray(200, 400), "-B100", "-BD"),
      lz4(small.subarray(400), "--no-frame-crc"),
    ],
  }));

  it("is known by its magic bytes, also after skippable frames", () => {
    const note = skippable(Buffer.from("note"));
    expect(detectFormat(lz4(small))).toBe("lz4");
    expect(detectFormat(lz4(small, "-l"))).toBe("lz4");
    expect(detectFormat(Buffer.concat([note, note, lz4(small)]))).toBe("lz4");
    expect(detectFormat(Buffer.concat([note, word(0xfd2fb528), small]), "a.lz4")).not.toBe("lz4");
    expect(detectFormat(skippable(text))).not.toBe("lz4");
    expect(detectFormat(skippable(text), "a.lz4")).toBe("lz4");
  });

  it.each(["-1", "-9 -B4", "-B4 -BD", "-9 -B1000 -BD", "-B5 -BX", "-B4 -BD -BX --no-frame-crc", "-l"])(
    "reads lz4 %s",
    async (options) => {
      const stored = lz4(mixed, ...options.split(" "));
      await expectDecoded(stored, mixed);
      await expectDecoded(awkwardChannel(stored, { most: 50_000 }), mixed, { threads: 2 });
    },
  );

  it("decodes on threads, in order with frames that are linked, and gives all that precedes a fault", async () => {
    const stored = Buffer.concat(
      ["-B4", "-B5", "-BD", "-l", "-BX", "-B6"].map((option) => lz4(mixed, "-B4", option)),
    );
    const expected = Buffer.concat(Array(6).fill(mixed));
    await expectDecoded(stored, expected, { threads: 2 });
    const { bytes, error } = await read(flipped(stored, -1), { threads: 2 });
    expectBytes(bytes, expected);
    expect(error.message).toContain(`stored byte ${stored.length - 4}: the checksum of the frame`);
  });

  it("splits legacy frames among others", async () => {
    const stored = Buffer.concat([lz4(small, "-l"), lz4(small, "-l"), lz4(small), lz4(small, "-l")]);
    expect((await read(stored)).blocks).toHaveLength(4);
    const expected = { bytes: Buffer.concat(Array(4).fill(small)), code: undefined };
    expect(await readSplits(stored, evenCuts(stored, 9))).toMatchObject(expected);
    expect((await read(stored.subarray(0, -1))).code).toBe("ERR_TRUNCATED");
  });

  it("does not walk through a frame that covers the whole split", async () => {
    const source = awkwardSource(lz4(new Seeded().bytes(1_000_000), "-B4"));
    await expectDecoded(source, Buffer.alloc(0), { start: 100_000, end: 200_000 });
    expect(Math.max(...source.reads.map(({ end }) => end))).toBeLessThan(400_000);
  });

  it("delivers nothing of a block whose checksum is wrong", async () => {
    const { bytes, code } = await read(flipped(lz4(text, "-B4", "-BX", "--no-frame-crc"), -20));
    expect(code).toBe("ERR_CORRUPT");
    expectBytes(bytes, text.subarray(0, text.length - (text.length % 65536)));
  });

  it("never gives other bytes without an error when a bit is flipped", async () => {
    const stored = lz4(small, "-B256", "-BD");
    for (let at = 0; at < stored.length; at++) {
      const { bytes, code } = await read(flipped(stored, at, 1 << (at % 8)), { format: "lz4" });
      if (code) expect(code).toMatch(/^ERR_(CORRUPT|TRUNCATED)$/);
      else expectBytes(bytes, small);
    }
  });

  it("checks the content size", async () => {
    const sized = (size: number) => frame([0x68, 0x40, size, 0, 0, 0, 0, 0, 0, 0], [0x20, 1, 2]);
    await expectDecoded(sized(2), tool("lz4", ["-d"], sized(2)));
    for (const threads of [1, 2]) {
      for (const size of [1, 3]) expect((await read(sized(size), { threads })).code).toBe("ERR_CORRUPT");
    }
  });

  it("lets a match reach into an earlier block only if they are linked in one frame", async () => {
    const literals = [0x40, 1, 2, 3, 4];
    const matchAt = (distance: number) => [0x00, distance, 0, 0x50, 5, 6, 7, 8, 9];
    await expectDecoded(
      frame(LINKED, literals, matchAt(4)),
      Buffer.from([1, 2, 3, 4, 1, 2, 3, 4, 5, 6, 7, 8, 9]),
    );
    for (const stored of [
      frame(LINKED, literals, matchAt(5)),
      frame(LINKED, literals, matchAt(0)),
      frame(INDEPENDENT, literals, matchAt(4)),
      Buffer.concat([frame(LINKED, literals), frame(LINKED, matchAt(4))]),
    ]) {
      for (const threads of [1, 2]) {
        expect(await read(stored, { threads })).toMatchObject({
          bytes: Buffer.from([1, 2, 3, 4]),
          code: "ERR_CORRUPT",
        });
      }
    }
  });

  it("refuses a block with fewer than five literals after its last match, as lz4 does", async () => {
    const ending = (count: number) =>
      frame(INDEPENDENT, [0x1f, 7, 1, 0, 9, count << 4, ...Array(count).fill(8)]);
    await expectDecoded(ending(5), tool("lz4", ["-d"], ending(5)));
    for (const count of [0, 1, 4]) expect((await read(ending(count))).code).toBe("ERR_CORRUPT");
    expect(() => tool("lz4", ["-d"], ending(1))).toThrow();
  });

  it("refuses a block that decodes to more than its frame allows", async () => {
    expect(
      (await read(frame(INDEPENDENT, [0x1f, 7, 1, 0, ...Array(300).fill(255), 0, 0x50, 1, 2, 3, 4, 5]))).code,
    ).toBe("ERR_CORRUPT");
  });

  it("says that a frame needs a dictionary", async () => {
    const { error } = await read(frame([0x61, 0x40, 77, 0, 0, 0]));
    expect(error).toMatchObject({
      code: "ERR_UNSUPPORTED",
      message: expect.stringContaining("dictionary 77"),
    });
  });

  it("tells whether the data has checksums", async () => {
    expect(await findingsOf("lz4", lz4(small))).toMatchObject({ checked: true, unchecked: false });
    expect(await findingsOf("lz4", lz4(small, "--no-frame-crc"))).toMatchObject({
      checked: false,
      unchecked: true,
    });
  });
});
