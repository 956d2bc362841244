import zlib from "node:zlib";
import { expectBytes, Seeded } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import { expect, it } from "vitest";
import { createDecompressor, decompress, decompressing, detectFormat } from "../../index";

const text = new Seeded().text(20_000);
const pack = (bytes, quality = 4) =>
  zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: quality } });

it.each([0, 4, 9])("reads quality %i", async (quality) =>
  expectBytes(await decompress(pack(text, quality), { format: "brotli" }), text),
);

it("is found by its name at any length, but text of that name is text", () => {
  for (let length = 0; length < 400; length++) {
    for (const quality of [0, 5, 11])
      expect(detectFormat(pack(text.subarray(0, length), quality), "A.BR"), `${length}`).toBe("brotli");
  }
  expect(detectFormat(pack(text))).toBe("plain");
  for (const plain of [text, Buffer.from("a\n"), Buffer.from("S\xe3o Paulo\n", "latin1")])
    expect(detectFormat(plain, "www.example.com.br")).toBe("plain");
});

it("decodes no further than it is read, however far the data expands", async () => {
  const channel = decompressing(awkwardChannel(pack(Buffer.alloc(2 ** 28), 2)), { format: "brotli" });
  const before = process.memoryUsage().arrayBuffers;
  for (let i = 0; i < 40; i++) await channel.read(new Uint8Array(2 ** 18));
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 25);
  await channel.close();
});

it("says that it has no synchronous decompressor", () =>
  expect(createDecompressor("brotli")).rejects.toThrow(/decompressing\(\)/));
