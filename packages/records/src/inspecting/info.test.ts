import { gzipSync } from "node:zlib";
import { describeWith, Seeded, scratch, tool } from "@x/harness";
import { packers } from "@x/harness/packers";
import { expect, it } from "vitest";
import { withFile } from "../../test/reading";
import { indexFile } from "../index";

const files = scratch();
const text = new Seeded().text(60_000);
const info = (location, options = {}) => withFile(location, (file) => file.info(options));

describeWith(["bgzip", "xz", "zstd"], "info", () => {
  it("tells what is fast in a file, and what would make the rest so", async () => {
    const path = files.save("info.gz", gzipSync(text, { level: 1 }));
    expect(await info(path)).toMatchObject({
      format: "gzip",
      decodedSize: text.length,
      fast: { split: false, range: false },
      advice: [
        "indexFile() makes these fast: the option split, the option range, the option skip, tail(), lookup().",
        expect.stringContaining("packFile"),
      ],
    });
    await indexFile(path);
    expect(await info(path)).toMatchObject({
      fast: { threads: true, split: true, range: true, skip: true, tail: true, lookup: true },
      advice: [],
    });
    expect((await info(path, { delimiter: ";" })).advice).toEqual([
      "indexFile() with the option delimiter as it is here makes these fast: the option skip.",
    ]);
    expect(await info(packers.bgzf(text))).toMatchObject({
      blocks: Math.ceil(text.length / 65_280),
      fast: { split: true, tail: true, range: false },
    });
  });

  it("promises no jumps in a file of one frame or block, scanned or not", async () => {
    const slow = { fast: { threads: false, split: false, tail: false, lookup: false } };
    const pack = { ...slow, advice: [expect.stringContaining("packFile")] };
    expect(await info(packers.zstd(text))).toMatchObject({
      blocks: 1,
      ...pack,
      fast: { ...slow.fast, threads: true },
    });
    expect((await info(packers.zstd(text), { scan: false })).advice[0]).toMatch(/^If it has many blocks/);
    expect(await info(tool("xz", ["-0", "-T1"], text), { scan: false })).toMatchObject(pack);
    expect(await info(packers.xz(text), { scan: false })).toMatchObject({ fast: { split: true } });
  });

  it("does not call a file fast whose data is nearly all in one block", async () => {
    const path = files.save(
      "lopsided.zst",
      Buffer.concat([packers.zstd(Buffer.alloc(2e7, "a\n")), packers.zstd(text)]),
    );
    const slow = {
      fast: { threads: true, split: false, range: false, skip: false, tail: false, lookup: false },
    };
    expect(await info(path)).toMatchObject({
      blocks: 2,
      ...slow,
      advice: [expect.stringContaining("packFile")],
    });
    await indexFile(path);
    expect(await info(path)).toMatchObject(slow);
  });

  it("gives no advice that would change nothing", async () => {
    expect((await info(packers.bgzf(Buffer.from("tiny\n")))).advice).toEqual([]);
    const path = files.save("latin.gz", packers.bgzf(text));
    await indexFile(path);
    expect((await info(path, { encoding: "latin1" })).advice).toEqual([]);
  });

  it("does not call UTF-16 without a byte-order mark UTF-8", async () =>
    expect(await info(Buffer.from("id,name\r\n1,Ann\r\n", "utf16le"))).toMatchObject({
      encoding: "utf-16le",
      fast: { split: false, lookup: false },
      advice: [expect.stringContaining('{ encoding: "utf-16le" }')],
    }));
});
