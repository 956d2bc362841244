// A read that stops early in a small zstd frame must not give bytes that its checksum would have refused.
import { readFileSync, utimesSync } from "node:fs";
import { collect, Seeded, scratch } from "@x/harness";
import { beforeAll, expect, it } from "vitest";
import { indexFile, open, packFile } from "../src/index";
import { untilError } from "./reading";

const files = scratch();
const random = new Seeded(2);
const LINE_BYTES = 64;
const LINES_A_FRAME = 2 ** 21 / LINE_BYTES;
const key = (i) => String(i).padStart(7, "0");
// Without repeats or a skew, zstd stores these bytes as they are, so a flipped bit fails only the checksum.
const noise = Buffer.from(
  random.bytes(5 * 2 ** 21).map((byte) => (byte === 10 || byte === 13 ? 0xff : byte)),
);
for (let i = 0; i < 5 * LINES_A_FRAME; i++) noise.write(`${key(i)} `, i * LINE_BYTES);
for (let end = LINE_BYTES - 1; end < noise.length; end += LINE_BYTES) noise[end] = 10;
const latin1 = { encoding: "latin1" };

beforeAll(() => packFile(noise, files.path("sound.zst"), { level: 0 }));

function damagedAt(line) {
  const stored = readFileSync(files.path("sound.zst"));
  const at = stored.indexOf(noise.subarray(line * LINE_BYTES + 20, line * LINE_BYTES + 40));
  expect(at).toBeGreaterThan(0);
  stored[at] ^= 0x80;
  return stored;
}

it.each([
  [0, 1],
  [3, 1],
  [3, 2],
])("frame %i gives nothing on %i threads, and those before it give all", async (frame, threads) => {
  const line = frame * LINES_A_FRAME + 500;
  await using file = await open(damagedAt(line), { threads });
  const corrupt = { code: "ERR_CORRUPT" };
  await expect(collect(file.lookup(key(line), latin1))).rejects.toMatchObject(corrupt);
  await expect(collect(file.lines({ ...latin1, skip: line, limit: 1 }))).rejects.toMatchObject(corrupt);
  const { items, error } = await untilError(file.bytes());
  expect([Buffer.concat(items).length, error]).toMatchObject([frame * 2 ** 21, corrupt]);
});

it("a range that goes by an index is checked too", async () => {
  const line = 2 * LINES_A_FRAME + 7000;
  function save(bytes) {
    const location = files.save("indexed.zst", bytes);
    utimesSync(location, 1e9, 1e9);
    return location;
  }
  await indexFile(save(readFileSync(files.path("sound.zst"))));
  await using file = await open(save(damagedAt(line)), { index: files.path("indexed.zst.xioi") });
  await expect(file.readAt(new Uint8Array(LINE_BYTES), line * LINE_BYTES)).rejects.toMatchObject({
    code: "ERR_CORRUPT",
    message: expect.stringContaining("checksum"),
  });
});
