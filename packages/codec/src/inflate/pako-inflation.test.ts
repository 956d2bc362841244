import { createHash } from "node:crypto";
import zlib from "node:zlib";
import { expectBytes, Seeded } from "@x/harness";
import { awkwardChannel, awkwardSource } from "@x/harness/misbehaving";
import { afterEach, expect, it, vi } from "vitest";
import { wholeReading } from "../engine/decoder";
import { Input } from "../engine/input";
import { inflateMembers } from "../formats/gzip/members";
import { unpackState } from "../formats/gzip/state";
import * as usual from "../index";
import * as usualInternal from "../internal";
import { PakoInflation } from "./pako-inflation";

afterEach(() => void vi.unstubAllGlobals());

/** A fresh copy of the package, in a world without WebAssembly. */
async function forbidden() {
  vi.stubGlobal("WebAssembly", undefined);
  vi.resetModules();
  return { ...(await import("../index")), ...(await import("../internal")) };
}

const random = new Seeded(1);
const data = Buffer.concat([
  random.text(3000),
  random.bytes(40_000),
  Buffer.alloc(600_000),
  random.text(500),
]);
const gzip = zlib.gzipSync(data, { memLevel: 4 });
const files = {
  gzip: Buffer.concat([gzip, zlib.gzipSync(""), zlib.gzipSync(data, { level: 0 })]),
  bgzf: Buffer.concat([await usual.compress(data, { format: "bgzf" }), gzip]),
  zlib: zlib.deflateSync(Buffer.concat([data, data])),
  deflate: zlib.deflateRawSync(Buffer.concat([data, data])),
};

/** Each block's position, with a digest of its state and its bytes. */
async function blocks({ readPieces }, stored, format, options) {
  const pieces = await readPieces(stored, format, { everyBlock: true, threads: 1, ...options });
  const found = new Map();
  for (let piece = await pieces.next(); piece; piece = await pieces.next()) {
    if (!found.has(piece.block)) found.set(piece.block, createHash("md5"));
    if ("source" in stored && piece.snapshot) found.get(piece.block).update(piece.snapshot());
    found.get(piece.block).update(piece.bytes);
  }
  await pieces.close();
  return [...found].map(([block, hash]) => [block, hash.digest("hex")]);
}

it.each(Object.entries(files))(
  "gives the kernel's blocks for %s, whole and in splits",
  async (format, file) => {
    const small = file.subarray(0, format === "gzip" ? gzip.length : file.length);
    const read = async (codec) => [
      await blocks(codec, { source: awkwardSource(small) }, format),
      await blocks(codec, { source: awkwardSource(small) }, format, { start: 9999, end: 60_000 }),
      await blocks(codec, { channel: awkwardChannel(file, { most: 999 }) }, format),
    ];
    const expected = await read(usualInternal);
    const codec = await forbidden();
    expect(await read(codec)).toEqual(expected);
    expectBytes(await codec.decompress(file, { format }), Buffer.concat([data, data]));
  },
);

it("resumes at any block from its state", () => {
  const pieces = inflateMembers(Input.of(gzip), wholeReading({ everyBlock: true }), new PakoInflation());
  const bits = new Set();
  let decoded = 0;
  for (const { bytes, block, snapshot } of pieces) {
    const from = snapshot && unpackState(zlib.gzipSync(snapshot()), new PakoInflation());
    if (from && decoded > 0 && !bits.has(from.bit)) {
      bits.add(from.bit);
      const rest = inflateMembers(
        Input.of(gzip.subarray(block), block),
        wholeReading(),
        new PakoInflation(),
        { from },
      );
      expectBytes(
        Buffer.concat(Array.from(rest, (piece) => Buffer.from(piece.bytes))),
        data.subarray(decoded),
      );
    }
    decoded += bytes.length;
  }
  expect(bits.size).toBeGreaterThan(4);
});

it("reports damage, writes BGZF, and says why other formats can't run", async () => {
  const codec = await forbidden();
  await expect(codec.decompress(gzip.subarray(0, 999))).rejects.toMatchObject({ code: "ERR_TRUNCATED" });
  await expect(codec.decompress(Buffer.from(gzip).fill(0xff, 99, 999))).rejects.toMatchObject({
    code: "ERR_CORRUPT",
  });
  expectBytes(zlib.gunzipSync(await codec.compress(data, { format: "bgzf" })), data);
  const bzip2 = Buffer.from("BZh91AY&SY".padEnd(99));
  await expect(codec.decompress(bzip2, { format: "bzip2" })).rejects.toThrow(/needs WebAssembly/);
});
