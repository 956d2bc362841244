import zlib from "node:zlib";
import { describeWith, tool } from "@x/harness";
import { describeDecompressorContract } from "@x/harness/machines";
import { expect, it } from "vitest";
import { createDecompressor } from "./create-decompressor";

const describeFormat = (format, pack) =>
  describeDecompressorContract(`xio's own ${format} decoder`, () => createDecompressor(format), pack);

describeFormat("gzip", (bytes) => zlib.gzipSync(bytes));
describeFormat("zlib", (bytes) => zlib.deflateSync(bytes));
describeFormat("raw", (bytes) => zlib.deflateRawSync(bytes));
describeWith(["bzip2"], "against bzip2", () =>
  describeFormat("bzip2", (bytes) => tool("bzip2", ["-1"], bytes)),
);
describeWith(["bgzip"], "against bgzip", () =>
  // One member without the end marker; or for more than fits in one, an ordinary member.
  describeFormat("bgzf", (bytes) => {
    if (bytes.length > 60_000) return zlib.gzipSync(bytes);
    const file = tool("bgzip", [], bytes);
    return file.subarray(0, file.readUint16LE(16) + 1);
  }),
);

it("refuses plain bytes, an unknown format and a dictionary", async () => {
  for (const format of ["plain", "zip"]) await expect(createDecompressor(format)).rejects.toThrow(RangeError);
  const machine = await createDecompressor("zlib");
  expect(() => machine.setDictionary(new Uint8Array(1))).toThrow(/Inflater/);
});
