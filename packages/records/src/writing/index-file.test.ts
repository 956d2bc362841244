import { readdirSync, readFileSync } from "node:fs";
import { constants, gzipSync } from "node:zlib";
import { memorySink } from "@x/channel";
import { compress } from "@x/codec";
import { collect, expectBytes, Seeded, scratch } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { beforeAll, describe, expect, it } from "vitest";
import { expectLines, linesOf, naiveLines, untilError, withFile } from "../../test/reading";
import { indexFile } from "../index";

const files = scratch();
const random = new Seeded(7);
const text = Buffer.concat(Array(5).fill(random.text(90_000, ["\n", "\r\n", "\r"])));
const stored = gzipSync(text, { level: 1 });
const range = { start: text.length - 3e6, end: text.length - 3e6 + 99 };
const readRange = (location, options) =>
  withFile(location, async (file) => Buffer.concat(await collect(file.bytes({ range }))), options);
const bytesRead = (source) => source.reads.reduce((sum, { start, end }) => sum + end - start, 0);

async function indexOf(location, options = {}) {
  const output = memorySink();
  await indexFile(location, { ...options, output });
  return Buffer.from(output.bytes());
}

describe("a gzip index", () => {
  let index: Buffer;
  beforeAll(async () => {
    index = await indexOf(stored);
  });

  it("is under 1.5% of the file, and lets a range or a split read only its part of both", async () => {
    expect(index.length).toBeLessThan(stored.length * 0.015);
    const [source, indexSource] = [awkwardSource(stored), awkwardSource(index)];
    expectBytes(await readRange(source, { index: indexSource }), text.subarray(range.start, range.end));
    expect(bytesRead(source)).toBeLessThan(stored.length / 4);
    expect(bytesRead(indexSource)).toBeLessThan(index.length * 0.6);
    const other = awkwardSource(stored);
    await withFile(other, (file) => file.count({ split: { part: 7, of: 8 } }), { index });
    expect(bytesRead(other)).toBeLessThan(stored.length / 2);
  });

  it("gives the whole file on threads, and numbers records with any line end rightly", () =>
    withFile(
      stored,
      async (file) => {
        expectBytes(Buffer.concat(await collect(file.bytes())), text);
        const lines = naiveLines(text);
        for (let skip = 1; skip < lines.length; skip += 60_001)
          expect(await collect(file.lines({ skip, limit: 1 }))).toEqual([lines[skip]]);
        expect((await file.info()).index.records).toBe(lines.length);
      },
      { index, threads: 2 },
    ));

  it("does not use its record numbers for another delimiter", () =>
    withFile(
      stored,
      async (file) => {
        expect(await collect(file.lines({ delimiter: "\n", skip: 200_000, limit: 1 }))).toEqual([
          naiveLines(text, "\n")[200_000],
        ]);
      },
      { index },
    ));

  it("names itself and the remedy when it is damaged or cut off, unless the bytes are right", async () => {
    const spots = [
      0,
      3,
      ...Array.from({ length: 25 }, () => random.below(index.length)),
      ...Array.from({ length: 25 }, (_, i) => index.length - 1 - i * 29),
    ];
    let refused = 0;
    for (const at of spots) {
      const damaged =
        at % 5 === 1 ? index.subarray(0, at) : index.map((byte, i) => (i === at ? byte ^ 4 : byte));
      const result = await readRange(stored, { index: files.save("damaged.xioi", damaged) }).catch(
        (error) => error,
      );
      if (Buffer.isBuffer(result)) expectBytes(result, text.subarray(range.start, range.end));
      else expect(result.message).toMatch(/damaged\.xioi.*indexFile/);
      refused += Number(!Buffer.isBuffer(result));
    }
    expect(refused).toBeGreaterThan(15);
  });

  it("is refused when it is newer, or of another file", async () => {
    const newer = Buffer.concat([index.subarray(0, 4), Buffer.of(2), index.subarray(5)]);
    await expect(readRange(stored, { index: newer })).rejects.toMatchObject({
      code: "ERR_UNSUPPORTED",
      message: expect.stringContaining("version 2"),
    });
    await expect(readRange(gzipSync("other"), { index })).rejects.toMatchObject({
      code: "ERR_SOURCE_CHANGED",
    });
    await expect(readRange(stored, { index: files.path("none.xioi") })).rejects.toMatchObject({
      code: "ENOENT",
      message: expect.stringMatching(/index.*none\.xioi/),
    });
  });

  it("reports a failed read as that, and not as a wrong index", async () => {
    for (const failAt of [stored.length >> 1, stored.length - 5000]) {
      // The samples of the fingerprint are short, and are let through.
      const [sound, failing] = [awkwardSource(stored), awkwardSource(stored, { failAt })];
      const readAt = (into, at) => (into.length > 4096 ? failing : sound).readAt(into, at);
      const read = (file) => untilError(file.bytes());
      const { items, error } = await withFile({ ...sound, readAt }, read, { index });
      const bytes = Buffer.concat(items);
      expectBytes(bytes, text.subarray(0, Math.max(1, bytes.length)));
      expect(error.code).toBe("EIO");
    }
  });

  it("is read in fewer requests than it has checkpoints", async () => {
    const source = awkwardSource(index);
    await withFile(
      stored,
      async (file) => {
        const { checkpoints } = (await file.info()).index;
        source.reads.length = 0;
        await file.count();
        expect(source.reads.length).toBeLessThan(checkpoints / 2 + 1);
      },
      { index: source },
    );
  });

  it("checks each span, so that damage in stored blocks gives no wrong byte even in a short range", async () => {
    const loose = gzipSync(text.subarray(0, 5e6), { level: 0 });
    const options = { index: await indexOf(awkwardSource(loose)) };
    for (const start of [50_000, 2_500_000, 4_900_000]) {
      const damaged = loose.map((byte, i) => (i === start + 1000 ? byte ^ 1 : byte));
      const read = (file) => untilError(file.bytes({ range: { start, end: start + 2000 } }));
      const { items, error } = await withFile(awkwardSource(damaged), read, options);
      expect([items, error.code]).toEqual([[], "ERR_CORRUPT"]);
    }
  });
});

it("reads a span too large to hold, and trailing bytes, as it does without an index", async () => {
  const zeros = Buffer.alloc(40e6);
  const parts = [
    gzipSync(zeros, { memLevel: 9, strategy: constants.Z_RLE }),
    gzipSync(text.subarray(0, 4e6), { level: 1 }),
    Buffer.from("junk"),
  ];
  const index = await indexOf(Buffer.concat(parts), { trailing: "ignore" });
  const { items, error } = await withFile(Buffer.concat(parts), (file) => untilError(file.bytes()), {
    index,
  });
  expectBytes(Buffer.concat(items), Buffer.concat([zeros, text.subarray(0, 4e6)]));
  expect(error.code).toBe("ERR_TRAILING_DATA");
});

it.each([
  ["zeros", "\0\0\0"],
  ["zeros and junk", "\0\0x"],
  ["junk", "junk"],
])("ends a file with %s after it as it does without an index", async (_, after) => {
  const file = Buffer.concat([gzipSync(text.subarray(0, 4e6), { level: 1 }), Buffer.from(after)]);
  const index = await indexOf(file, { trailing: "ignore" });
  for (const trailing of ["error", "ignore"]) {
    const outcome = async (options) => {
      const { items, error } = await withFile(file, (opened) => untilError(opened.bytes()), options);
      return [Buffer.concat(items).length, error?.message];
    };
    expect(await outcome({ index, trailing })).toEqual(await outcome({ trailing }));
  }
});

it.each(["bgzf", "snappy-hadoop", "lz4-hadoop"])(
  "lets a range, a split and the tail of %s read a small part of it",
  async (format) => {
    const packed = await compress(text, { format, level: 1 });
    const options = { format, index: await indexOf(packed, { format }) };
    const reads = [
      async (file) => Buffer.concat(await collect(file.bytes({ range }))),
      (file) => collect(file.lines({ split: { part: 90, of: 100 } })),
      (file) => file.tail(3),
    ];
    for (const read of reads) {
      const source = awkwardSource(packed);
      expect(await withFile(source, read, options)).toEqual(await withFile(packed, read, { format }));
      expect(bytesRead(source)).toBeLessThan(packed.length / 4);
    }
  },
);

it("finds record starts in a file of CRLFs that its windows cut in two", async () => {
  const bytes = Buffer.from(`\uFEFF${Array.from({ length: 400_000 }, (_, i) => `${i % 10}\r\n`).join("")}`);
  await withFile(
    bytes,
    async (file) => {
      for (let skip = 170_000; skip < 400_000; skip += 4567)
        expect(await collect(file.lines({ skip, limit: 1 }))).toEqual([`${skip % 10}`]);
    },
    { index: await indexOf(bytes) },
  );
});

it("lets a whole read pass over a stale index beside the file, and refuses a read that needs it", async () => {
  const path = files.save("replaced.gz", gzipSync("old\n"));
  await indexFile(path);
  files.save("replaced.gz", gzipSync("new\nlines\n"));
  expect(await linesOf(path)).toEqual(["new", "lines"]);
  await expect(linesOf(path, { skip: 1 })).rejects.toMatchObject({ code: "ERR_SOURCE_CHANGED" });
});

it("leaves nothing behind when it fails, and replaces only an index", async () => {
  const path = files.save("cut.gz", stored.subarray(0, 3e6));
  await expect(indexFile(path)).rejects.toMatchObject({ code: "ERR_TRUNCATED" });
  expect(readdirSync(files.folder).filter((name) => name.includes("cut.gz"))).toEqual(["cut.gz"]);
  const small = files.save("small.txt", "a\n");
  for (const output of [path, small])
    await expect(indexFile(small, { output })).rejects.toThrow("not an index");
  expect([readFileSync(path).length, readFileSync(small, "utf8")]).toEqual([3e6, "a\n"]);
  const output = files.save("empty", "");
  for (const _ of ["over an empty file", "over an index"]) await indexFile(small, { output });
  expect(readFileSync(output, "latin1")).toMatch(/^XIOI/);
});

it("opens a stored index of version 1", async () => {
  const fixture = (name) => readFileSync(new URL(`../../fixtures/index-v1/${name}`, import.meta.url));
  const expected = Array.from({ length: 300_000 }, (_, i) => `line ${Math.floor(i / 100)} of the fixture`);
  await withFile(
    fixture("lines.gz"),
    async (file) => {
      expect((await file.info()).index).toMatchObject({ records: 300_000, checkpoints: 1 });
      expectLines(await collect(file.lines()), expected);
      expectLines(await collect(file.lines({ skip: 299_850 })), expected.slice(299_850));
    },
    { index: fixture("lines.gz.xioi") },
  );
});
