import zlib from "node:zlib";
import { describeWith, expectBytes, Seeded } from "@x/harness";
import { packers } from "@x/harness/packers";
import { describe, expect, it } from "vitest";
import { failureOf, readAll, serve } from "../../../test/serving";

const TEXT = new Seeded().text(8000);

async function read(coding: string, bytes: Uint8Array): Promise<Uint8Array> {
  return readAll((await serve(() => ({ headers: { "content-encoding": coding } }), bytes)).url);
}

const brotli = (bytes) =>
  zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 2 } });

describe.each([
  ["x-gzip", zlib.gzipSync(TEXT)],
  ["deflate", zlib.deflateSync(TEXT)],
  ["deflate", zlib.deflateRawSync(TEXT)],
  ["br", brotli(TEXT)],
  ["gzip, BR", brotli(zlib.gzipSync(TEXT))],
])("Content-Encoding: %s (%#)", (coding, packed) => {
  it("is decoded", async () => {
    expectBytes(await read(coding, packed), TEXT);
  });

  it("gives ERR_TRUNCATED if it is cut off", async () => {
    expect((await failureOf(read(coding, packed.subarray(0, -999)))).code).toBe("ERR_TRUNCATED");
  });
});

it.each(["deflate", "br"])("gives ERR_CORRUPT for bytes that are not %s", async (coding) => {
  expect((await failureOf(read(coding, Buffer.alloc(999, 0xff)))).code).toBe("ERR_CORRUPT");
});

describeWith(["zstd"], "Content-Encoding: zstd", () => {
  it("is decoded whole and strictly, or left as it is", async () => {
    const frame = packers.zstd(TEXT);
    const stored = Buffer.concat([frame, frame]);
    const whole = await read("zstd", stored);
    const isLeft = stored.equals(whole);
    expectBytes(whole, isLeft ? stored : Buffer.concat([TEXT, TEXT]));
    if (!isLeft) expect((await failureOf(read("zstd", stored.subarray(0, -9)))).code).toBe("ERR_TRUNCATED");
  });
});
