import { openSource } from "@x/channel";
import { describeWith, expectBytes, Seeded, scratch, tool } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import { expect, it } from "vitest";
import { readBlocks } from "../../read-blocks";
import {
  compressed,
  constantSequences,
  frame,
  join,
  little,
  MAGIC,
  match,
  raw,
  read,
  run,
} from "./handmade.testing";

const files = scratch();
const random = new Seeded(1);
const text = random.text(7000);
const pack = (bytes, ...flags) => tool("zstd", ["-q", ...flags], bytes);
const unpack = (stored) => tool("zstd", ["-dq", "--long=31"], stored);

async function expectRead(stored, expected, what) {
  const { bytes, error } = await read(stored);
  expect(error, what).toBeUndefined();
  expectBytes(bytes, expected, what);
}

describeWith(["zstd"], "a zstd frame", () => {
  it("decodes at every level", async () => {
    const levels = Array.from({ length: 22 }, (_, i) => `-${i + 1}`);
    for (const level of [...levels, "--fast=5", "--no-check", "--no-compress-literals"]) {
      await expectRead(pack(text, "--ultra", level, `--stream-size=${text.length}`), text, level);
    }
  });

  it("decodes data of every texture", async () => {
    const periods = Array.from({ length: 40 }, (_, i) =>
      Buffer.alloc(100 + random.below(900), random.bytes(i + 1)),
    );
    const textures = {
      noise: random.bytes(200_000),
      zeros: new Uint8Array(400_000),
      "two symbols": random.bytes(150_000, 2),
      "few symbols": random.bytes(150_000, 11),
      "long codes": random.bytes(300_000).map((byte) => random.below(1 + random.below(1 + byte))),
      periods: Buffer.concat(periods),
      "long literals and matches": Buffer.alloc(500_000, random.bytes(70_000)),
    };
    for (const [name, bytes] of Object.entries(textures)) {
      for (const level of ["-1", "-16"]) await expectRead(pack(bytes, level), bytes, name + level);
    }
  });

  it("checks every short length", async () => {
    for (let length = 0; length < 400; length += length < 70 ? 1 : 37) {
      const bytes = text.subarray(0, length);
      await expectRead(pack(bytes, `--stream-size=${length}`), bytes, `${length} bytes`);
    }
  });

  it("decodes streams that are many times their window", async () => {
    const long = random.text(60_000);
    for (const log of [10, 14, 17, 20])
      await expectRead(pack(long, "-5", `--zstd=wlog=${log}`), long, `2^${log}`);
  });

  it("follows matches round the end of its ring, from any distance", async () => {
    const lap = Array.from({ length: 5 }, () => raw(random.bytes(131_072)));
    for (const offset of [1, 5, 15, 16, 20, 21, 36, 53, 54, 55, 2 ** 19 - 1, 2 ** 19]) {
      for (const before of [0, 20]) {
        const stored = frame([...lap, raw(random.bytes(before)), match(offset), match(offset)], {
          windowLog: 19,
        });
        await expectRead(stored, unpack(stored), `offset ${offset} after ${before}`);
      }
    }
  });

  it("takes memory for the data, not for a window of 2 GiB", async () => {
    const stored = pack(text, "--long=31");
    expect(stored[5]).toBe((31 - 10) * 8);
    const before = process.memoryUsage().external;
    await using source = await openSource(stored);
    await using blocks = await readBlocks(source);
    await blocks.next();
    expect(process.memoryUsage().external - before).toBeLessThan(20e6);
    await expectRead(stored, text);
  });

  it("counts past 4 GiB", async () => {
    const blocks = [...Array(2 ** 15).fill(run(7, 2 ** 17)), raw("end"), match(3)];
    await using source = await openSource(frame(blocks, { size: 2 ** 32 + 37 }));
    let length = 0;
    let last = "";
    for await (const { bytes } of await readBlocks(source)) {
      length += bytes.length;
      last = Buffer.from(bytes.subarray(-7)).toString();
    }
    expect([length, last]).toEqual([2 ** 32 + 37, "endende"]);
  });

  it("decodes the blocks that encoders rarely write", async () => {
    const start = raw("0123456789abcdef");
    const cases = {
      "empty blocks": [raw(""), run(1, 0), compressed([0, 0]), raw("x"), raw("")],
      "a run of literals": [compressed([5 * 8 + 1, 65, 0]), compressed(little(70_000 * 16 + 13, 3), [66, 0])],
      "a count in three bytes": [start, constantSequences("", 0x7f05, [0, 0, 0])],
      "each repeat offset": [
        start,
        ...[9, 13, 5].map(match),
        ...[0, 1, 1, 0].flatMap((bit) => [
          constantSequences("z", 1, [1, 1, 2], [[bit, 1]]),
          constantSequences("", 1, [0, 1, 2], [[bit, 1]]),
          match(7 + bit),
        ]),
      ],
      "repeated tables": [start, constantSequences("ab", 2, [1, 0, 4]), compressed([8, 99, 1, 0xfc, 1])],
    };
    for (const [name, blocks] of Object.entries(cases))
      await expectRead(frame(blocks), unpack(frame(blocks)), name);
  });

  it("decodes a sequence of more bits than one load holds", async () => {
    const far = [raw(random.bytes(100_000)), ...Array(2 ** 10).fill(run(0, 2 ** 17))];
    const extras = [
      [99_000, 27],
      [12_345, 15],
      [4321, 15],
    ];
    const stored = frame([...far, constantSequences(random.bytes(40_000), 1, [34, 27, 51], extras)], {
      windowLog: 28,
    });
    await expectRead(stored, unpack(stored));
  });

  it("reads input that comes in any pieces", async () => {
    const bytes = join(text.subarray(0, 3000), random.bytes(3000), new Uint8Array(3000));
    const stored = pack(bytes, "--zstd=wlog=10");
    for (const most of [1, 2, 7, 1000]) await expectRead(awkwardChannel(stored, { most }), bytes);
  });

  it("names what is wrong, after giving the blocks before it", async () => {
    const start = raw("0123456789");
    const cases = [
      [frame([start, match(11)]), /before the start/],
      [frame([start, match(1025)], { windowLog: 10 }), /outside the window/],
      [frame([start, constantSequences("", 1, [0, 1, 0], [[1, 1]])]), /outside the window/],
      [frame([start, constantSequences("a", 2, [1, 0, 0])]), /sequences are invalid/],
      [frame([start, constantSequences("a", 1, [1, 0, 0], [[0, 1]])]), /sequences are invalid/],
      [frame([start, constantSequences("a", 1, [36, 0, 0])]), /sequence table/],
      [frame([start, constantSequences("", 0xffff, [0, 0, 0])]), /more than its frame allows/],
      [frame([start, run(0, 1025)], { windowLog: 10 }), /more than its frame allows/],
      [frame([start, raw(new Uint8Array(1025))], { windowLog: 10 }), /larger than/],
      [frame([start, raw("x")], { size: 10 }), /more than its frame allows/],
      [frame([start], { size: 11 }), /shorter than its header/],
      [frame([start, join([6, 0, 0])]), /unknown type/],
      [frame([start, run(0, 2 ** 17 + 1)], { windowLog: 20 }), /over 128 KiB/],
    ];
    for (const [stored, words] of cases) {
      const { bytes, error } = await read(stored);
      expect([bytes.toString(), error?.code]).toEqual(["0123456789", "ERR_CORRUPT"]);
      expect(error.message).toMatch(words);
    }
  });

  it("lets no frame use the bytes or tables of an earlier one", async () => {
    const treeless = compressed(little(3 + (1 << 4) + (1 << 14), 3), [3, 0]);
    for (const block of [match(5), treeless, compressed([8, 99, 1, 0xfc, 1])]) {
      const { bytes, error } = await read(join(pack(text), frame([block])));
      expectBytes(bytes, text);
      expect(error?.message).toMatch(/before the start|never given/);
    }
  });

  it("says that a frame needs a dictionary", async () => {
    const { error } = await read(join(MAGIC, [2, 0], little(4660, 2), [1, 0, 0]));
    expect(error).toMatchObject({
      code: "ERR_UNSUPPORTED",
      message: expect.stringMatching(/needs dictionary 4660/),
    });
    await expectRead(join(MAGIC, [2, 0], little(0, 2), [9, 0, 0, 65]), Buffer.from("A"));
    const unnamed = pack(text.subarray(500, 900), "-D", files.save("dictionary", text.subarray(0, 2000)));
    expect((await read(unnamed)).error?.message).toMatch(/needs a dictionary/);
  });

  it("refuses a window over 2 GiB only where the content can fill it", async () => {
    expect((await read(frame([raw("a")], { windowLog: 32 }))).error?.code).toBe("ERR_UNSUPPORTED");
    await expectRead(frame([raw("a")], { windowLog: 41, size: 1 }), Buffer.from("a"));
  });

  it("gives what it can of a cut-off frame, and then says where it ends", async () => {
    const bytes = join(text.subarray(0, 2048), random.bytes(300));
    const stored = pack(bytes, "--zstd=wlog=10");
    for (let length = 2; length < stored.length; length++) {
      const result = await read(stored.subarray(0, length));
      expect(result.error?.code).toBe("ERR_TRUNCATED");
      expect(result.error.message).toContain(`stored byte ${length};`);
      const missing = Math.max(0, stored.length - 4 - length);
      expectBytes(
        result.bytes,
        bytes.subarray(0, missing <= 300 ? bytes.length - missing : result.bytes.length),
      );
    }
  });

  it("gives the right bytes or a coded error for any damaged byte", async () => {
    const bytes = text.subarray(0, 3000);
    const stored = pack(bytes, "-19", "--zstd=wlog=10");
    for (let at = 0; at < stored.length; at++) {
      const result = await read(
        stored.map((byte, i) => (i === at ? byte ^ (1 + random.below(255)) : byte)),
        { format: "zstd" },
      );
      if (result.error)
        expect(result.error.code).toMatch(/^ERR_(CORRUPT|TRUNCATED|UNSUPPORTED|TRAILING_DATA)$/);
      else expectBytes(result.bytes, bytes);
    }
  });
});
