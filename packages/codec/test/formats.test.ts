// What gzip, BGZF and bzip2 have in common.
import { describeWith, expectBytes, Seeded } from "@x/harness";
import { packers, packInParts } from "@x/harness/packers";
import { describe, expect, it } from "vitest";
import { detectFormat } from "../src/index";
import { decode, decodeSplits, decodeStream, evenCuts, flipped } from "./decoding";

const FAULT = /^ERR_(CORRUPT|TRUNCATED|TRAILING_DATA)$/;
const random = new Seeded(1);
const large = random.text(100_000);
const small = random.text(12);

async function expectWhole(decoding, expected) {
  const { bytes, error } = await decoding;
  expect(error).toBeUndefined();
  expectBytes(bytes, expected);
}

describeWith(["bzip2", "bgzip"], "reading", () => {
  describe.each(["gzip", "bgzf", "bzip2"])("%s", (format) => {
    const pack = packers[format];
    const stored = pack(large);
    const few = packInParts(small, 300, pack, random);

    it("is found by its first bytes", () => expect(detectFormat(stored, "data.txt")).toBe(format));

    it.each([1, 2, 5])("gives every byte in order on %i threads", (threads) =>
      expectWhole(decode(stored, { threads }), large),
    );

    it("reads a stream in ragged chunks, on threads too", async () => {
      await expectWhole(decodeStream(stored, 50_000, { threads: 2 }), large);
      await expectWhole(decodeStream(few, 1), small);
    });

    it("reads many streams, empty ones among them", async () => {
      const empty = pack(Buffer.alloc(0));
      const many = Buffer.concat([
        empty,
        packInParts(large, 300_000, pack, random),
        empty,
        empty,
        few,
        empty,
      ]);
      await expectWhole(decode(many, { threads: 2 }), Buffer.concat([large, small]));
      await expectWhole(decode(empty), Buffer.alloc(0));
    });

    it("skips zeros between and after streams, whole and in splits", async () => {
      const padded = Buffer.concat([few, Buffer.alloc(70_000), few, Buffer.alloc(3)]);
      await expectWhole(decode(padded), Buffer.concat([small, small]));
      expect(await decodeSplits(padded, evenCuts(padded, 9))).toEqual({
        bytes: Buffer.concat([small, small]),
      });
    });

    it("gives all the data before foreign bytes, and then an error unless they are to be ignored", async () => {
      const tailed = Buffer.concat([stored, Buffer.from("<html>")]);
      const { bytes, error } = await decode(tailed, { threads: 2 });
      expectBytes(bytes, large);
      expect(error).toMatchObject({
        code: "ERR_TRAILING_DATA",
        message: expect.stringContaining('{ trailing: "ignore" }'),
      });
      expect((await decodeSplits(tailed, evenCuts(tailed, 3))).code).toBe("ERR_TRAILING_DATA");
      await expectWhole(decode(tailed, { trailing: "ignore" }), large);
    });

    it("never lets splits read streams behind foreign bytes that a whole read ignores", async () => {
      const gapped = Buffer.concat([few, Buffer.from("gap"), few]);
      for (let cut = 1; cut < gapped.length; cut += 7) {
        const { bytes, code } = await decodeSplits(gapped, [cut], { trailing: "ignore" });
        if (code) expect(code).toBe("ERR_CORRUPT");
        else expectBytes(bytes, small);
      }
    });

    it("joins up from splits at every byte", async () => {
      for (let cut = 1; cut < few.length; cut++)
        expect(await decodeSplits(few, [cut])).toEqual({ bytes: small });
      expect(await decodeSplits(few, evenCuts(few, few.length))).toEqual({ bytes: small });
    });

    it("joins up from large splits on threads", async () => {
      const { bytes, code } = await decodeSplits(stored, evenCuts(stored, 2), { threads: 2 });
      expect(code).toBeUndefined();
      expectBytes(bytes, large);
    });

    it("reports a stream that is cut off at any byte, after a prefix of its data", async () => {
      const one = pack(small).subarray(0, format === "bgzf" ? -28 : undefined);
      for (let length = 1; length < one.length; length++) {
        const { bytes, error } = await decode(one.subarray(0, length), { format });
        expect(error).toMatchObject({
          code: "ERR_TRUNCATED",
          message: expect.stringContaining(`byte ${length};`),
        });
        expectBytes(bytes, small.subarray(0, bytes.length));
      }
    });

    it("delivers what precedes the cut in a large file", async () => {
      const { bytes, code } = await decode(stored.subarray(0, Math.floor(stored.length * 0.9)), {
        threads: 2,
      });
      expect(code).toBe("ERR_TRUNCATED");
      expect(bytes.length).toBeGreaterThan(large.length * 0.85);
      expectBytes(bytes, large.subarray(0, bytes.length));
    });

    it("gives an error or the right bytes for damage at any byte, whole and in splits", async () => {
      for (let at = 0; at < few.length; at++) {
        const damaged = flipped(few, at, 1 << random.below(8));
        const results = [
          await decode(damaged, { format }),
          await decodeSplits(damaged, evenCuts(few, 3), { format }),
        ];
        for (const { bytes, code } of results) {
          if (code) expect(code).toMatch(FAULT);
          else expectBytes(bytes, small, `bytes after damage at ${at}`);
        }
      }
    });

    it("reports damage that a thread finds, with its stored offset", async () => {
      const { error } = await decode(flipped(stored, stored.length - 40_000), { threads: 2 });
      expect(error).toMatchObject({
        code: "ERR_CORRUPT",
        message: expect.stringMatching(/stored byte \d{6}/),
      });
    });

    it("delivers what was read before an I/O error, and then that error", async () => {
      const { bytes, code } = await decodeStream(stored, 90_000, { failAt: stored.length - 50, threads: 2 });
      expect(code).toBe("EIO");
      expect(bytes.length).toBeGreaterThan(large.length * 0.95);
    });
  });
});

describe("detectFormat", () => {
  it.each(["BZh", "BZh9 is text\n", "BZh91AY is too\n", "PAR1 is a gene\n", "PK is a key\n", ""])(
    "takes %j for text",
    (text) => expect(detectFormat(Buffer.from(text))).toBe("plain"),
  );

  it("goes by the bytes, not by the name", () =>
    expect(detectFormat(Buffer.from("text\n"), "a.gz")).toBe("plain"));

  it.each([
    ["zip", "PK\x03\x04"],
    ["7z", "7z\xbc\xaf\x27\x1c"],
    ["rar", "Rar!\x1a\x07\x01\0"],
    ["Parquet", "PAR1\x15\x04"],
  ])("names %s, which it does not read", (name, magic) =>
    expect(() => detectFormat(Buffer.from(magic, "latin1"))).toThrow(new RegExp(`${name}.*format: "plain"`)),
  );
});
