import { memorySink } from "@x/channel";
import { describeWith, expectBytes, Seeded, tool } from "@x/harness";
import { describeCompressorContract } from "@x/harness/machines";
import { expect, it } from "vitest";
import { Kernel } from "../../../kernel/kernel";
import { compressing } from "../../../streams/compressing";
import { compress, decompress } from "../../../streams/one-call";
import { createCompressor } from "../../writers";
import { startLibzstd } from "./libzstd";
import library from "./libzstd.generated";
import { FRAME_BYTES } from "./pack.job";

const random = new Seeded(1);
const text = random.text(3000);
/** Three frames and a bit, one of which can't be compressed. */
const large = Buffer.concat([Buffer.alloc(2 * FRAME_BYTES, text), random.bytes(FRAME_BYTES), text]);
const pack = (bytes, options) => compress(bytes, { format: "zstd", threads: 1, ...options });
const unpack = (bytes) => tool("zstd", ["-dq"], bytes);

/** Reads the seek table as the format's specification lays it out, and gives the frames that it lists. */
function listed(packed) {
  const file = Buffer.from(packed);
  const count = file.readUInt32LE(file.length - 9);
  const table = file.subarray(file.length - 17 - 8 * count);
  expect([table.readUInt32LE(0), table.readUInt32LE(4)]).toEqual([0x184d2a5e, table.length - 8]);
  expect([table.at(-5), table.readUInt32LE(table.length - 4)]).toEqual([0, 0x8f92eab1]);
  let end = 0;
  const frames = Array.from({ length: count }, (_, i) => {
    const start = end;
    end += table.readUInt32LE(8 + 8 * i);
    return { stored: file.subarray(start, end), size: table.readUInt32LE(12 + 8 * i) };
  });
  expect(end).toBe(file.length - table.length);
  return frames;
}

describeWith(["zstd"], "against the zstd tool", () => {
  describeCompressorContract("zstd", () => createCompressor("zstd"), unpack);

  it("lists frames that each decode alone, to the size that is listed", async () => {
    const frames = listed(await pack(large));
    expect(frames.map(({ size }) => size)).toEqual([FRAME_BYTES, FRAME_BYTES, FRAME_BYTES, text.length]);
    for (const [i, { stored, size }] of frames.entries())
      expectBytes(unpack(stored), large.subarray(i * FRAME_BYTES, i * FRAME_BYTES + size));
  });

  it("gives each frame a checksum", async () => {
    for (const { stored } of listed(await pack(large))) {
      stored[stored.length - 1] ^= 1;
      await expect(decompress(stored)).rejects.toThrow(/checksum/);
    }
  });

  it.each([1, 2])("writes one empty frame for no data, on %i threads", async (threads) => {
    const [frame, ...others] = listed(await pack(new Uint8Array(0), { threads }));
    expect([frame.size, others]).toEqual([0, []]);
    expectBytes(frame.stored, tool("zstd", ["-q"], ""));
  });

  it("packs at every level, at about the tool's size", async () => {
    const part = text.subarray(0, 20_000);
    for (let level = 0; level <= 19; level++) {
      const packed = await pack(part, { level });
      expectBytes(unpack(packed), part);
      const theirs = tool(
        "zstd",
        ["-q", level ? `-${level}` : "--fast", `--stream-size=${part.length}`],
        part,
      );
      expect(Math.abs(packed.length / theirs.length - 1)).toBeLessThan(0.03);
    }
  });

  it.each([1, 2])("ends a frame at each flush, on %i threads", async (threads) => {
    const output = memorySink();
    const sink = compressing(output, { format: "zstd", threads });
    for (let i = 1; i <= 300; i++) {
      await sink.write(text.subarray((i - 1) * 50, i * 50));
      await sink.flush();
    }
    expectBytes(unpack(output.bytes()), text.subarray(0, 15_000));
    await sink.close();
    expect(listed(output.bytes()).map(({ size }) => size)).toEqual(Array(300).fill(50));
  });
});

it("writes the same bytes on any number of threads", async () => {
  for (const bytes of [large, large.subarray(0, FRAME_BYTES)]) {
    const expected = await pack(bytes);
    for (const threads of [2, 3]) expectBytes(await pack(bytes, { threads }), expected);
  }
});

it("refuses a level over 19, and one over 9 for other formats", async () => {
  await expect(pack(text, { level: 20 })).rejects.toThrow("from 0 to 19, not 20");
  await expect(createCompressor("bgzf", { level: 10 })).rejects.toThrow("from 0 to 9, not 10");
});

it("starts a new seek table at a reset", async () => {
  using compressor = await createCompressor("zstd");
  const into = new Uint8Array(text.length);
  for (const level of [1, 12]) {
    compressor.reset({ level });
    compressor.setInput(text);
    compressor.finish();
    expectBytes(into.subarray(0, compressor.compress(into)), await pack(text, { level }));
  }
});

it.each([1, 2])("passes on a sink's failure and aborts it, on %i threads", async (threads) => {
  const calls = [];
  const full = {
    write: () => Promise.reject(new Error("the disk is full")),
    close: async () => void calls.push("close"),
    abort: async () => void calls.push("abort"),
  };
  const sink = compressing(full, { format: "zstd", threads });
  await sink.write(large).catch(() => {});
  await expect(sink.close()).rejects.toThrow("the disk is full");
  expect(calls).toEqual(["abort"]);
});

it("writes nothing more after an abort while threads are at work", async () => {
  const writes = [];
  const counting = { write: async ({ length }) => void writes.push(length), async close() {} };
  const sink = compressing(counting, { format: "zstd", threads: 2 });
  await sink.write(large);
  await sink.abort();
  await expect(sink.write(text)).rejects.toMatchObject({ code: "ERR_CLOSED" });
  await sink.close();
  expect(writes).toEqual([]);
});

it("takes no more memory after the first frame of each level", () => {
  const compressFrame = startLibzstd(new Kernel("a test", library).module, FRAME_BYTES);
  const zeros = new Uint8Array(FRAME_BYTES);
  const round = () => [1, 9, 3, 13].map((level) => compressFrame(zeros, level).buffer.byteLength).at(-1);
  const first = round();
  for (let i = 0; i < 4; i++) expect(round()).toBe(first);
});
