import zlib from "node:zlib";
import { Seeded } from "@x/harness";
import { expect, it } from "vitest";
import { decompress, detectFormat } from "../../index";
import { judgeFirstBlock } from "./first-block";

const random = new Seeded();

it("finds every short stream that zlib writes sound, and so takes none for text", () => {
  for (let round = 0; round < 4000; round++) {
    const data = random.pick([random.text(4), random.bytes(300, random.pick([2, 30, 256]))]);
    const packed = zlib.deflateSync(data.subarray(0, random.below(300)), { level: random.below(10) });
    expect(judgeFirstBlock(packed), packed.toString("hex")).toBe("sound");
    expect(detectFormat(packed), packed.toString("hex")).toBe("zlib");
  }
});

it("takes Hive's rows for text, in any encoding and at any length", () => {
  const words = ["café", "b", "Zoë", "12", "naïve", "señor", "k", "summer", "Über", "c"];
  for (let round = 0; round < 4000; round++) {
    const fields = Array.from({ length: 1 + random.below(12) }, () => random.pick(words));
    const row = `x\x01${fields.join("\x01")}\n`;
    expect(detectFormat(Buffer.from(row, random.pick(["latin1", "utf8"]))), row).toBe("plain");
  }
});

it("names the other meaning of deflate", async () => {
  const text = random.text(50);
  await expect(decompress(zlib.deflateSync(text), { format: "deflate" })).rejects.toThrow(
    /"deflate" means raw deflate here.*CompressionStream.*format: "zlib"/,
  );
  await expect(decompress(zlib.deflateRawSync(Buffer.from("abc")), { format: "zlib" })).rejects.toMatchObject(
    {
      code: "ERR_CORRUPT",
      message: expect.stringMatching(/raw deflate.*format: "deflate"/),
    },
  );
});

it("reads raw deflate by its name at any level, however much it looks like text", () => {
  for (const data of [random.text(2), random.text(500), Buffer.alloc(1e6, "ab"), Buffer.alloc(0)]) {
    for (const level of [0, 1, 9])
      expect(detectFormat(zlib.deflateRawSync(data, { level }), "a.deflate")).toBe("deflate");
  }
});
