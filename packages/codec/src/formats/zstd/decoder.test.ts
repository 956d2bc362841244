import { limitByDelimiter, openSource } from "@x/channel";
import { describeWith, expectBytes, Seeded, tool } from "@x/harness";
import { awkwardChannel, awkwardSource, drain } from "@x/harness/misbehaving";
import { describe, expect, it } from "vitest";
import { wholeReading } from "../../engine/decoder";
import { Input } from "../../engine/input";
import { runInline } from "../../engine/run-inline";
import { MORE } from "../../engine/steps";
import { readBlocks } from "../../read-blocks";
import { readPieces } from "../../read-pieces";
import { decodeZstd } from "./decoder";
import { frame, join, raw, read, run, seekTable, skippable } from "./handmade.testing";

const random = new Seeded(2);
const pack = (bytes, ...flags) => tool("zstd", ["-q", ...flags], bytes);
const sized = (bytes) => pack(bytes, `--stream-size=${bytes.length}`);
const plainFrame = (content) => frame([raw(content)]);
const lengths = (frames) => frames.map(({ length }) => length);
const starts = (frames) => frames.map((_, i) => lengths(frames.slice(0, i)).reduce((a, b) => a + b, 0));

async function readSplit(stored, start, end, threads = 1) {
  await using source = await openSource(stored);
  const blocks = await readBlocks(source, { start, end, threads });
  const limit = end < stored.length ? end : Number.POSITIVE_INFINITY;
  await using split = limitByDelimiter(blocks, { end: limit, skipFirst: start > 0 });
  return await drain(split);
}

async function readSplits(stored, cuts, threads) {
  const edges = [0, ...cuts, stored.length];
  const parts = [];
  for (let i = 1; i < edges.length; i++) parts.push(await readSplit(stored, edges[i - 1], edges[i], threads));
  return parts;
}

async function expectEverySplitToJoin(stored) {
  const expected = tool("zstd", ["-dq"], stored);
  const everyByte = Array.from({ length: stored.length - 1 }, (_, i) => i + 1);
  expectBytes(Buffer.concat(await readSplits(stored, everyByte)), expected);
  for (const cut of everyByte)
    expectBytes(Buffer.concat(await readSplits(stored, [cut])), expected, `cut at ${cut}`);
}

describeWith(["zstd"], "a zstd file", () => {
  const text = random.text(60_000);

  it("gives each frame as a block, on one thread or two, from a source or a stream", async () => {
    const parts = [...random.cut(text, 400_000), ...random.cut(text.subarray(0, 2000), 200), text, text];
    const frames = parts.map((part, i) => (i % 3 ? sized(part) : pack(part, "--no-check")));
    const stored = Buffer.concat(frames);
    for (const threads of [1, 2]) {
      for (const input of [stored, awkwardChannel(stored, { most: 70_000 })]) {
        const { bytes, blocks, error } = await read(input, { threads });
        expect([error, blocks]).toEqual([undefined, starts(frames)]);
        expectBytes(bytes, Buffer.concat(parts));
      }
    }
    const cuts = [1, 2, 3].map((i) => Math.floor((stored.length * i) / 4));
    expectBytes(Buffer.concat(await readSplits(stored, cuts, 2)), Buffer.concat(parts));
  });

  it("streams a frame that is too large for a job, between others", async () => {
    const large = frame(Array(200).fill(run(65, 2 ** 17)));
    await using source = await openSource(join(plainFrame("a"), plainFrame("b"), large, plainFrame("c")));
    const sizes = [];
    for await (const { bytes } of await readBlocks(source, { threads: 2 })) sizes.push(bytes.length);
    expect(sizes.reduce((a, b) => a + b)).toBe(200 * 2 ** 17 + 3);
    expect(Math.max(...sizes)).toBeLessThan(2 ** 20);
  });

  it("gives every frame before a damaged one in a job on another thread", async () => {
    const part = text.subarray(0, 300_000);
    const frames = Array(20).fill(sized(part));
    const stored = Buffer.concat(frames);
    const at = starts(frames)[15] - 4;
    stored[at] ^= 1;
    const { bytes, error } = await read(stored, { threads: 2 });
    expectBytes(bytes, Buffer.concat(Array(14).fill(part)));
    expect(error).toMatchObject({
      code: "ERR_CORRUPT",
      message: expect.stringContaining(`byte ${at}: the checksum`),
    });
  });

  it("joins up when split at any byte, also with frames stored inside frames", async () => {
    const inner = plainFrame("inner\nframe\n");
    const frames = [
      skippable(inner),
      sized(text.subarray(0, 150)),
      sized(Buffer.alloc(0)),
      plainFrame(inner),
    ];
    await expectEverySplitToJoin(
      join(...frames, plainFrame("no end"), skippable([], 15), pack("a\r"), pack("\nb")),
    );
  });

  it("fails in some split wherever it is cut off inside a frame", async () => {
    const frames = [pack("one\n"), skippable([1, 2, 3]), pack("two\n"), pack("three\n")];
    const stored = Buffer.concat(frames);
    for (let length = 4; length < stored.length; length++) {
      if (starts(frames).includes(length)) continue;
      const cut = stored.subarray(0, length);
      await expect(readSplits(cut, [length >> 2, length >> 1])).rejects.toMatchObject({
        code: "ERR_TRUNCATED",
      });
      expect((await read(awkwardChannel(cut))).error?.message).toContain(`cut off at stored byte ${length};`);
    }
  });

  it("reports foreign bytes after all the data, unless told to ignore them", async () => {
    const stored = join(pack("one\n"), pack("two\n"));
    for (const tail of ["\0\0\0\0", "x", "(not a frame)"]) {
      const { bytes, error } = await read(join(stored, Buffer.from(tail)));
      expect([bytes.toString(), error?.code]).toEqual(["one\ntwo\n", "ERR_TRAILING_DATA"]);
      expect(error.message).toContain(`stored byte ${stored.length};`);
      expect((await read(join(stored, Buffer.from(tail)), { trailing: "ignore" })).error).toBeUndefined();
    }
  });

  it("refuses what is not zstd, or is older than the standard", async () => {
    expect((await read(Buffer.from("plain text"), { format: "zstd" })).error?.code).toBe("ERR_CORRUPT");
    expect((await read(Buffer.alloc(0), { format: "zstd" })).error?.code).toBe("ERR_TRUNCATED");
    expect((await read(Buffer.from("27b52ffd0000", "hex"))).error?.code).toBe("ERR_UNSUPPORTED");
  });

  it("tells whether checksums covered the data", () => {
    const found = (...frames) => {
      const reading = wholeReading();
      Array.from(runInline(decodeZstd(Input.of(join(...frames)), reading)));
      return [reading.findings.checked, reading.findings.unchecked];
    };
    expect(found(pack("a"), skippable([1]), pack("b"))).toEqual([true, false]);
    expect(found(plainFrame("a"))).toEqual([false, true]);
    expect(found(pack("a"), plainFrame("b"))).toEqual([true, true]);
  });

  it("stops just past a single frame, without asking for more", () => {
    for (const stored of [pack("one"), plainFrame(""), skippable([1, 2])]) {
      const input = new Input();
      input.push(stored);
      for (const step of decodeZstd(input, wholeReading({ single: true }))) expect(step).not.toBe(MORE);
      expect(input.position).toBe(stored.length);
    }
  });

  it("gives the blocks of a frame that a live stream has not ended", () => {
    const input = new Input();
    input.push(join(plainFrame("a"), frame([raw("b"), raw("")]).subarray(0, -3)));
    let seen = "";
    for (const step of runInline(decodeZstd(input, wholeReading({ parallel: true })))) {
      if (step === MORE) break;
      seen += Buffer.from(step.bytes);
    }
    expect(seen).toBe("ab");
  });

  it("walks from a frame that an index vouches for", async () => {
    await using source = await openSource(join([1, 2, 3], plainFrame("a"), plainFrame("b")));
    const pieces = await readPieces({ source }, "zstd", { known: 3, start: 4 });
    expect(Buffer.from((await pieces.next()).bytes).toString()).toBe("b");
    await pieces.close();
  });

  describe("with a seek table", () => {
    const frames = [
      ...["one\nt", "wo\n", "", "three\nfour\n"].map(plainFrame),
      skippable([7]),
      plainFrame("five\n"),
    ];
    const seekable = join(...frames, seekTable(lengths(frames)));

    it("splits just as it does without one", async () => {
      const walked = join(...frames, skippable(new Uint8Array(seekTable(lengths(frames)).length - 8)));
      for (let cut = 1; cut < seekable.length; cut++) {
        expect(await readSplits(seekable, [cut])).toEqual(await readSplits(walked, [cut]));
      }
      await expectEverySplitToJoin(join(...frames, seekTable(lengths(frames), true)));
    });

    it("reads little before a split", async () => {
      const many = Array(400).fill(plainFrame(text.subarray(0, 20_000)));
      const stored = Buffer.concat([...many, seekTable(lengths(many))]);
      let fetched = 0;
      const inner = awkwardSource(stored);
      const readAt = (into, position) => {
        fetched += into.length;
        return inner.readAt(into, position);
      };
      const { blocks } = await read(
        { size: stored.length, readAt, close() {} },
        { start: starts(many)[398] - 5 },
      );
      await inner.close();
      expect(blocks).toEqual(starts(many).slice(398));
      expect(fetched).toBeLessThan(stored.length / 20);
    });

    it("loses nothing to files that were joined, or to a table that is wrong", async () => {
      const [a, b, ...rest] = lengths(frames);
      await expectEverySplitToJoin(join(seekable, seekable));
      for (const wrong of [[b, a, ...rest], [a + b, ...rest], [a, 0, b, ...rest], [a, b + 1, ...rest], []]) {
        await expectEverySplitToJoin(join(...frames, seekTable(wrong)));
      }
    });

    it("fails where the table points at frames that are stored inside another", async () => {
      const inner = [plainFrame("x\n"), plainFrame("y\n")];
      const outer = plainFrame(join(...inner));
      const before = outer.length - join(...inner).length;
      const stored = join(outer, seekTable([before, ...lengths(inner)]));
      const disagree = { code: "ERR_CORRUPT", message: expect.stringMatching(/would not join up/) };
      await expect(readSplit(stored, 0, before + 1)).rejects.toMatchObject(disagree);
      await expect(readSplit(stored, 1, before + 1)).rejects.toMatchObject(disagree);
      expectBytes((await read(stored)).bytes, join(...inner));
    });
  });
});
