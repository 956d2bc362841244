// Folders, globs, prefixes and lists of locations as one input.
import {
  appendFileSync,
  cpSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { memorySink } from "@x/channel";
import { collect, describeWith, Seeded, tool } from "@x/harness";
import { serveBucket } from "@x/harness/bucket";
import { serveBytes } from "@x/harness/http-server";
import { packers } from "@x/harness/packers";
import { describe, expect, it } from "vitest";
import { open, openAll } from "../src/index";
import { expectLines, naiveLines, untilError } from "./reading";
import { bySplit, folders, linesOfSet, readLines, withSet } from "./sets";

const folderOf = folders();
const random = new Seeded();
const numbered = (from, count) => Array.from({ length: count }, (_, i) => `${from + i}`);

describeWith(["bzip2", "bgzip", "zstd", "xz", "lz4"], "a folder in a mix of formats", () => {
  const made = {};
  function mixed() {
    if (made.folder) return made;
    const packs = Object.values(packers);
    const texts = Array.from({ length: 45 }, (_, i) =>
      random.text(i % 9 === 0 ? 0 : random.below(1500)).subarray(0, i % 2 ? -1 : undefined),
    );
    const files = texts.map((text, i) => [
      `day=${Math.floor(i / 10)}/${100 + i}`,
      (i < 25 ? packs[i % packs.length] : packers.gzip)(text),
    ]);
    return Object.assign(made, {
      folder: folderOf(Object.fromEntries(files)),
      all: texts.flatMap((text) => naiveLines(text)),
    });
  }

  it.each([1, 3])("gives every line once and in order, on %d threads", async (threads) => {
    const { folder, all } = mixed();
    await using set = await openAll(folder, { threads });
    const sink = memorySink();
    const [lines, count, written] = await Promise.all([
      collect(set.lines()),
      set.count(),
      set.writeLines(sink),
    ]);
    expectLines(lines, all);
    expect([count, written]).toEqual([all.length, all.length]);
    expectLines(naiveLines(Buffer.from(sink.bytes())), all);
  });

  it.each([1, 4, 200])("has %d splits that join up, as JSON and as parts", async (count) => {
    const { folder, all } = mixed();
    const parts = await bySplit(folder, count, readLines);
    expectLines(parts.flat(), all);
    await using set = await openAll(folder);
    const part = 1 + random.below(count);
    expectLines(await readLines(set, { part, of: count }), parts[part - 1]);
  });

  it("counts skip, limit and tail across files", async () => {
    const { folder, all } = mixed();
    await using set = await openAll(folder);
    for (let i = 0; i < 5; i++) {
      const [skip, limit] = [random.below(all.length + 500), random.below(3000)];
      const wanted = all.slice(skip, skip + limit);
      expectLines(await collect(set.lines({ skip, limit })), wanted);
      expect(await set.count({ skip, limit })).toBe(wanted.length);
      expectLines(await set.tail(limit + 1), all.slice(-limit - 1));
      const found = all.slice(skip).filter((line) => line.includes("7"));
      expectLines(await collect(set.grep("7", { skip, limit })), found.slice(0, limit));
      expect(await set.countMatches("7", { skip })).toBe(found.length);
    }
  });
});

describe("each file of a set", () => {
  it("has its own last line, byte-order mark, encoding and header", async () => {
    const folder = folderOf({
      "a.csv": "\uFEFFid,city\n1,Lima",
      "b.csv": "",
      "c.csv.gz": gzipSync(Buffer.from("\uFEFFcity;id\r\nZürich;2\r\n", "utf16le")),
      "d.csv": "id,city\n",
    });
    const warnings = [];
    await using set = await openAll(folder, { onWarning: (message) => warnings.push(message) });
    expect(await collect(set.rows())).toEqual([
      { id: "1", city: "Lima" },
      { id: "2", city: "Zürich" },
    ]);
    expect(await collect(set.rows({ columns: ["city"], as: "array", skip: 1 }))).toEqual([["Zürich"]]);
    expect(await collect(set.lines({ headerLines: 1 }))).toEqual(["1,Lima", "Zürich;2"]);
    expect(await set.header({ recordFormat: "csv" })).toEqual(["id,city"]);
    expect(warnings).toEqual([]);
    await collect(set.rows({ as: "array" }));
    expect(warnings).toEqual([expect.stringMatching(/c\.csv\.gz: its columns are not those of .*a\.csv/)]);
  });

  it("is counted as it is read, with the same warnings", async () => {
    const wide = Buffer.from("\uFEFFa\r\nb\r\n", "utf16le");
    const folder = folderOf({
      bom: "\uFEFF",
      "cr.gz": gzipSync("\uFEFFa\rb\r\nc"),
      "plain.gz": "a\n",
      wide,
      zeros: Buffer.alloc(99),
    });
    for (const options of [{}, { delimiter: "\n" }, { skip: 2 }]) {
      const read = async (use) => {
        const warnings = [];
        return [await withSet(folder, use, { onWarning: (text) => warnings.push(text) }), warnings];
      };
      expect(await read((set) => set.count(options))).toEqual(
        await read(async (set) => (await collect(set.lines(options))).length),
      );
    }
  });

  it("has its own JSON, and its own numbers in a search", async () => {
    const folder = folderOf({ a: "[1,2]", b: '{"n":2}\n3' });
    await using set = await openAll(folder);
    expect(await collect(set.json({ limit: 3 }))).toEqual([1, 2, { n: 2 }]);
    expect((await collect(set.matches("3"))).flat()).toEqual([
      { fileName: path.join(folder, "b"), line: "3", number: 2, offset: 8 },
    ]);
  });

  it("can be read by itself, until the loop moves on", async () => {
    const folder = folderOf({ a: "1\n", "b.gz": gzipSync("2\n3\n") });
    await using set = await openAll(folder);
    const seen = [];
    for await (const { name, file } of set.files())
      seen.push([path.basename(name), file.format, await file.tail(1), file]);
    expect(seen.map((row) => row.slice(0, 3))).toEqual([
      ["a", "plain", ["1"]],
      ["b.gz", "gzip", ["3"]],
    ]);
    await expect(seen[1][3].count()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  });

  it("is a part of one range of decoded bytes", async () => {
    await using set = await openAll(folderOf({ a: "012", b: gzipSync("345"), c: "", d: "6789" }));
    for (const [start, end] of [
      [0, 10],
      [2, 4],
      [4, 5],
      [5, 99],
      [7, 8],
      [3, 3],
      [20, 30],
    ])
      expect(String(Buffer.concat(await collect(set.bytes({ range: { start, end } }))))).toBe(
        "0123456789".slice(start, end),
      );
  });

  it("is read even if it expands too far to be decoded ahead", async () => {
    const many = Buffer.alloc(20e6, "x\n");
    const folder = folderOf({
      a: gzipSync(many),
      b: Buffer.concat([gzipSync(many.subarray(0, 2e6)), gzipSync("y")]),
    });
    expect(await withSet(folder, (set) => set.count())).toBe(11_000_001);
  });
});

describe("names", () => {
  const files = {
    "a.txt": "a",
    "b.log": "b",
    "_key=1/c.txt": "c",
    _SUCCESS: "s",
    ".x": "x",
    "a.txt.crc": "r",
    "_temporary/d.txt": "d",
  };

  it("that are hidden are left out and reported, unless they are spelled", async () => {
    const folder = folderOf(files);
    expect(await linesOfSet(folder)).toEqual(["c", "a", "b"]);
    expect(await linesOfSet(folder, { include: ["*.txt", "_S*"], exclude: "a.*" })).toEqual(["s", "c"]);
    expect(await linesOfSet(path.join(folder, "_SUCCESS"))).toEqual(["s"]);
    expect(await linesOfSet(`${folder}/*.{log,txt}`)).toEqual(["a", "b"]);
    expect(await withSet(folder, (set) => set.info())).toMatchObject({
      files: 3,
      size: 3,
      extensions: { ".txt": 2, ".log": 1 },
      leftOut: { count: 4 },
    });
  });

  it("that find no file are an error, never a count of 0", async () => {
    const folder = folderOf({ _SUCCESS: "" });
    for (const location of [folder, `${folder}/*.gz`, [folderOf({ a: "a" }), folder], []])
      await expect(withSet(location, (set) => set.count())).rejects.toMatchObject({ code: "ENOENT" });
    await expect(withSet(folder, (set) => set.splits({ count: 2 }))).rejects.toThrow(
      /no file is found.*_SUCCESS/,
    );
  });

  it("of a loop, a pipe, and an index among others are passed over with a warning", async () => {
    const folder = folderOf({ a: "a", "a.xioi": "index" });
    symlinkSync(folder, path.join(folder, "loop"));
    tool("mkfifo", [path.join(folder, "pipe")]);
    const warnings = [];
    expect(
      await linesOfSet([folder, path.join(folder, "a.xioi")], { onWarning: (text) => warnings.push(text) }),
    ).toEqual(["a"]);
    expect(warnings.map((text) => path.basename(text.split(":")[0])).sort()).toEqual([
      "a.xioi",
      "loop",
      "pipe",
    ]);
  });
});

describe("a file that fails", () => {
  const damaged = () => folderOf({ a: "1\n", b: gzipSync("2\n3\n").subarray(0, -4), c: "4\n" });

  it("is named, after all that came before", async () => {
    const folder = damaged();
    const { items, error } = await withSet(folder, (set) => untilError(set.lines()));
    const file = path.join(folder, "b");
    expect(items).toEqual(["1", "2", "3"]);
    expect(error).toMatchObject({
      code: "ERR_TRUNCATED",
      fileName: file,
      message: expect.stringContaining(`${file}: `),
    });
  });

  it("goes to onError, and the rest are read; a sink's failure and a wrong option do not", async () => {
    const failures = [];
    await using set = await openAll([damaged(), "absent"], {
      onError: ({ code }, name) => failures.push([code, path.basename(name)]),
    });
    expect(await collect(set.lines())).toEqual(["1", "2", "3", "4"]);
    await expect(set.writeLines({ write: () => Promise.reject(new Error("full")) })).rejects.toThrow(
      /^full$/,
    );
    await expect(set.count({ encoding: "none" })).rejects.toThrow(RangeError);
    await expect(set.count({ offset: 2 })).rejects.toThrow(TypeError);
    await expect(set.splits({ count: 2 })).rejects.toMatchObject({ code: "ENOENT" });
    expect(failures).toEqual([
      ["ERR_TRUNCATED", "b"],
      ["ENOENT", "absent"],
    ]);
  });

  it.each([
    ["grown", (file) => appendFileSync(file, "more")],
    ["rewritten", (file) => utimesSync(file, 1, 1)],
    ["gone", (file) => rmSync(file)],
  ])("is one that is %s since the listing", async (_, change) => {
    const folder = folderOf({ a: "1", b: "2" });
    for (const locations of [folder, readdirSync(folder).map((name) => path.join(folder, name))]) {
      writeFileSync(path.join(folder, "b"), "2");
      await using set = await openAll(locations);
      const [split] = await set.splits({ count: 1 });
      change(path.join(folder, "b"));
      const failure = {
        code: expect.stringMatching(/ERR_SOURCE_CHANGED|ENOENT/),
        fileName: path.join(folder, "b"),
      };
      await expect(set.count()).rejects.toMatchObject(failure);
      await expect(withSet(locations, (other) => other.count({ split }))).rejects.toMatchObject(failure);
      writeFileSync(path.join(folder, "b"), "2");
    }
  });
});

describe("a split of a set", () => {
  it("gets small files whole, empty ones too, and cuts a large one", async () => {
    const large = Buffer.alloc(34e6, `${"x".repeat(99)}\n`);
    const folder = folderOf({ a: "", b: "1\n", c: large, d: "2", e: "" });
    const shares = await bySplit(folder, 3, async (set, split) => {
      const files = [];
      for await (const { name, file, split: own } of set.files({ split }))
        files.push([path.basename(name), await file.count({ split: own })]);
      expect(await set.count({ split })).toBe(files.reduce((sum, [, count]) => sum + count, 0));
      return files;
    });
    expect(shares).toEqual([
      [
        ["a", 0],
        ["b", 1],
        ["c", 113_334],
      ],
      [["c", 113_333]],
      [
        ["c", 113_333],
        ["d", 1],
        ["e", 0],
      ],
    ]);
  });

  it("gives files that are all empty to the first", async () => {
    const names = async (set, split) => (await collect(set.list({ split }))).length;
    expect(await bySplit(folderOf({ a: "", b: "" }), 3, names)).toEqual([2, 0, 0]);
  });

  it("serves a set that has moved, and refuses another set, other patterns and a way out", async () => {
    const folder = folderOf({ a: "1", b: "2" });
    const [split] = await withSet(folder, (set) => set.splits({ count: 1 }));
    const count = (location, own, options) => withSet(location, (set) => set.count({ split: own }), options);
    renameSync(folder, `${folder}-moved`);
    expect(await count(`${folder}-moved`, split)).toBe(2);
    cpSync(`${folder}-moved`, folder, { recursive: true });
    utimesSync(path.join(folder, "a"), 1, 1);
    await expect(count(folder, split)).rejects.toMatchObject({ code: "ERR_SOURCE_CHANGED" });
    await expect(count(folder, split, { include: "a" })).rejects.toThrow(/other patterns/);
    await expect(count(folder, { ...split, version: 2 })).rejects.toMatchObject({ code: "ERR_UNSUPPORTED" });
    await expect(count(folder, { ...split, files: [{ path: "../a", size: 1 }] })).rejects.toThrow(RangeError);
    await using file = await open(path.join(folder, "a"));
    await expect(file.count({ split })).rejects.toThrow(/split of a set/);
    await expect(count(folder, (await file.splits({ count: 1 }))[0])).rejects.toThrow(/not a split of a set/);
  });
});

describe("a prefix", () => {
  const objects = Object.fromEntries(numbered(1000, 300).map((n) => [`p/${n} é+.gz`, gzipSync(n)]));

  it("costs one request an object, many at once, and none for listing in a worker", async () => {
    await using bucket = await serveBucket(
      { ...objects, "p/": "" },
      { pageSize: 70, emptyPages: true, latency: 3 },
    );
    const [url, options] = [`${bucket.url}/p/`, { s3: bucket.s3 }];
    expect(await linesOfSet(url, options)).toEqual(numbered(1000, 300));
    expect(bucket.stats.gets).toBe(300);
    expect(bucket.stats.mostAtOnce).toBeGreaterThan(8);
    expect(bucket.stats.mostAtOnce).toBeLessThan(48);
    const [, split] = await withSet(url, (set) => set.splits({ count: 30 }), options);
    const { lists } = bucket.stats;
    expect(await linesOfSet(url, options, { split })).toEqual(numbered(1010, 10));
    expect(bucket.stats.lists).toBe(lists);
  });

  it("is read before its listing ends, and no further than a slow reader needs", async () => {
    await using bucket = await serveBucket(objects, { pageSize: 10 });
    expect(await linesOfSet(`${bucket.url}/p`, { s3: bucket.s3 }, { limit: 2 })).toEqual(["1000", "1001"]);
    expect(bucket.stats.lists).toBeLessThan(8);
    expect(bucket.stats.gets).toBeLessThan(20);
  });

  it("with only its marker is an error, also for open", async () => {
    await using bucket = await serveBucket({ "bare/": "" });
    await expect(linesOfSet(`${bucket.url}/bare/`, { s3: bucket.s3 })).rejects.toMatchObject({
      code: "ENOENT",
    });
    await expect(open(`${bucket.url}/bare/`, { s3: bucket.s3 })).rejects.toThrow(/prefix.*openAll/);
  });

  it("decodes an object with a Content-Encoding once, without a warning", async () => {
    await using bucket = await serveBucket({
      "p/a.gz": { bytes: gzipSync("1\n2\n"), headers: { "content-encoding": "gzip" } },
    });
    expect(await linesOfSet(`${bucket.url}/p/`, { s3: bucket.s3, onWarning: expect.unreachable })).toEqual([
      "1",
      "2",
    ]);
  });
});

describe("a list of locations", () => {
  it("takes Files, bytes, addresses and streams, and splits all but streams", async () => {
    await using server = await serveBytes(gzipSync("3\n4"));
    const locations = [new File(["1"], "one.txt"), Buffer.from("2"), `${server.url}?key=secret`];
    expect((await bySplit(locations, 5, readLines)).flat()).toEqual(numbered(1, 4));
    await using set = await openAll([...locations, Readable.from([Buffer.from("5")])]);
    expect((await collect(set.list())).map(({ name }) => name)).toEqual([
      "one.txt",
      "input 2",
      server.url,
      "input 4",
    ]);
    expect(await collect(set.lines())).toEqual(numbered(1, 5));
    await expect(set.count()).rejects.toThrow(/only once/);
    await expect(set.splits({ count: 2 })).rejects.toMatchObject({ code: "ERR_UNSUPPORTED" });
  });
});

describe("a read of a set", () => {
  const files = Object.fromEntries(numbered(100, 50).map((n) => [n, `${n}\n`]));

  it("reports files and bytes", async () => {
    const seen = [];
    await withSet(folderOf(files), (set) => set.count({ onProgress: (progress) => seen.push(progress) }));
    expect(seen.at(-1)).toEqual({ stored: 200, total: 200, decoded: 200, files: { done: 50, total: 50 } });
    expect(seen.every(({ stored }, i) => i === 0 || stored >= seen[i - 1].stored)).toBe(true);
  });

  it("stops at a signal and at close, which onError is not told of", async () => {
    const set = await openAll(folderOf(files), { onError: expect.unreachable });
    const stop = new AbortController();
    const [aborted, closed] = [{ signal: stop.signal }, {}].map((options) =>
      set.batches(options)[Symbol.asyncIterator](),
    );
    await Promise.all([aborted.next(), closed.next()]);
    stop.abort(new Error("enough"));
    await expect(aborted.next()).rejects.toThrow(/^enough$/);
    await set.close();
    await expect(closed.next()).rejects.toMatchObject({ code: "ERR_CLOSED" });
    await expect(set.count()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  });
});
