// The members of zip and tar files as records.
import path from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { collect, describeWith, Seeded } from "@x/harness";
import { serveBytes } from "@x/harness/http-server";
import { packers } from "@x/harness/packers";
import { expect, it } from "vitest";
import { indexFile, open, openAll, verifyFile } from "../src/index";
import { expectLines, naiveLines, untilError } from "./reading";
import { archive, bySplit, folders, linesOfSet, readLines, withSet } from "./sets";

const folderOf = folders();
const saved = (name, bytes) => path.join(folderOf({ [name]: bytes }), name);
const random = new Seeded();
const [TEXT, LONG] = [
  random.text(6000),
  Buffer.from(Buffer.from(random.bytes(2_400_000)).toString("base64").replace(/.{80}/g, "$&\n")),
];
const FILES = {
  "z.txt": "1\n2",
  "dir/ü.txt": TEXT,
  "dir/._ü.txt": "junk",
  "__MACOSX/x": "junk",
  "in.gz": gzipSync("3\n"),
  empty: "",
  long: LONG,
  "long.gz": gzipSync(LONG, { level: 1 }),
  last: "4",
};
const LINES = ["1", "2", ...naiveLines(TEXT), "3", ...naiveLines(LONG), ...naiveLines(LONG), "4"];

describeWith(["python3", "bgzip", "zstd"], "an archive", () => {
  it.each([
    ["a stored zip", () => archive("STORED", FILES)],
    ["a deflated zip", () => archive("DEFLATED", FILES)],
    ["a zip in bzip2", () => archive("BZIP2", FILES)],
    ["a tar", () => archive("tar", FILES)],
    ["a tar in gzip", () => gzipSync(archive("tar", FILES), { level: 1 })],
    ["a tar in zstd", () => packers.zstd(archive("tar", FILES))],
  ])("that is %s gives its files' records, whole and in splits", async (_, make) => {
    const location = saved("nameless", make());
    await using set = await openAll(location, { onWarning: expect.unreachable });
    expectLines((await collect(set.batches())).flat(), LINES);
    expectLines(await set.tail(3), LINES.slice(-3));
    expect((await collect(set.list())).map(({ name }) => path.relative(location, name))).toEqual([
      "z.txt",
      "dir/ü.txt",
      "in.gz",
      "empty",
      "long",
      "long.gz",
      "last",
    ]);
    const counts = await bySplit(location, 4, (own, split) => own.count({ split }));
    expect(counts.reduce((a, b) => a + b)).toBe(LINES.length);
    expect(await linesOfSet(location, { include: "*.txt", exclude: "dir/" })).toEqual(["1", "2"]);
  });

  it("of small files is shared out evenly, by the members that are chosen", async () => {
    const small = Object.fromEntries(
      Array.from({ length: 40 }, (_, i) => [`${i}.txt`, Buffer.from(random.bytes(9000)).toString("hex")]),
    );
    const tar = archive("tar", small);
    for (const bytes of [archive("DEFLATED", { other: LONG, ...small }), tar, packers.bgzf(tar)]) {
      const parts = await bySplit(bytes, 4, readLines, { include: "*.txt" });
      expect(parts.flat()).toEqual(Object.values(small));
      expect(Math.max(...parts.map(({ length }) => length))).toBeLessThan(15);
    }
  });

  it.each(["STORED", "DEFLATED", "tar"])("(%s) has a large member cut like a file", async (kind) => {
    const large = Buffer.concat(Array(15).fill(LONG));
    const location = saved("large", archive(kind, { a: "1", large, b: "2" }));
    const counts = await bySplit(location, 3, (set, split) => set.count({ split }));
    expect(counts.reduce((a, b) => a + b)).toBe(15 * 40_000 + 2);
    expect(Math.min(...counts)).toBeGreaterThan(190_000);
  });

  it("among the files of a folder gives its members, which the patterns choose", async () => {
    const members = { "a.csv": "a", "b.txt": "b" };
    const folder = folderOf({
      "1.zip": archive("DEFLATED", members),
      "2.csv": "c",
      "3.tgz": gzipSync(archive("tar", members)),
    });
    expect(await linesOfSet(folder)).toEqual([..."abcab"]);
    expect(await linesOfSet(folder, { format: "plain" })).toEqual([..."abcab"]);
    expect(await linesOfSet(folder, { include: "*.zip" })).toEqual([..."ab"]);
    await expect(linesOfSet(folder, { include: "*.none" })).rejects.toMatchObject({ code: "ENOENT" });
    for (const split of await withSet(folder, (set) => set.splits({ count: 1 }), { include: "*.csv" }))
      expect(await linesOfSet(folder, {}, { split })).toEqual([..."aca"]);
  });

  it("from a stream is read once, with a warning for a link", async () => {
    const warnings = [];
    const stream = () =>
      Readable.from(random.cut(gzipSync(archive("tar", { ...FILES, link: null }), { level: 1 }), 90_000));
    expectLines(await linesOfSet(stream(), { onWarning: (text) => warnings.push(text) }), LINES);
    expect(warnings).toEqual(["link: it is a link, and is passed over"]);
    expectLines(await withSet(stream(), (set) => set.tail(40_003), { onWarning() {} }), LINES.slice(-40_003));
  });

  it("inside an archive is an error that names it", async () => {
    for (const inner of [archive("STORED", { a: "a" }), gzipSync(archive("tar", { a: "a" }))]) {
      for (const kind of ["DEFLATED", "tar"])
        await expect(linesOfSet(archive(kind, { inner }))).rejects.toMatchObject({
          code: "ERR_UNSUPPORTED",
          fileName: "inner",
          message: expect.stringContaining("inside an archive"),
        });
    }
  });

  it("that is a zip in a stream is refused, with what to do", async () => {
    const stream = Readable.from([archive("STORED", { a: "a" })]);
    await expect(linesOfSet(stream)).rejects.toThrow("save it to a file first");
  });

  it("that is deflated has its compressed members counted, and checked as they are", async () => {
    const count = (files, options) => withSet(archive("DEFLATED", files), (set) => set.count(), options);
    const inner = gzipSync("1\n2\n");
    expect(await count({ "a.gz": inner, nameless: inner, b: "3\n" })).toBe(5);
    expect(await count({ "text.gz": "1\n" }, { format: "plain" })).toBe(1);
    await expect(count({ "a.gz": inner.subarray(0, -3) })).rejects.toMatchObject({ code: "ERR_TRUNCATED" });
    await expect(count({ "a.tgz": gzipSync(archive("tar", { a: "a" })) })).rejects.toThrow(
      "inside an archive",
    );
  });

  it("that is a tar from before POSIX is found by its checksum, even a signed one", async () => {
    const tar = Buffer.from(archive("tar", { a: "1\n" }));
    tar.write("é", 0);
    tar.fill(0, 257, 265).fill(" ", 148, 156);
    const sum = new Int8Array(tar.subarray(0, 512)).reduce((a, b) => a + b);
    tar.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
    expect(await linesOfSet(tar)).toEqual(["1"]);
  });

  it.each(["STORED", "DEFLATED"])("(%s) has each CRC checked", async (kind) => {
    for (const content of ["fine\n", LONG]) {
      const zip = Buffer.from(archive(kind, { a: content }));
      for (const at of [14, zip.lastIndexOf("PK\x01\x02") + 16]) zip[at] ^= 1;
      await expect(withSet(zip, (set) => set.count())).rejects.toMatchObject({ code: "ERR_CORRUPT" });
    }
  });

  it("that is cut off gives what it has, and fails whole, in splits and in verify", async () => {
    const tar = archive("tar", { a: "1\n", b: TEXT });
    const truncated = { code: "ERR_TRUNCATED" };
    for (const cut of [
      tar.subarray(0, 20_000),
      gzipSync(tar.subarray(0, 20_000)),
      gzipSync(tar).subarray(0, -4),
    ]) {
      const { items, error } = await withSet(cut, (set) => untilError(set.lines()));
      expect([items[0], error]).toMatchObject(["1", truncated]);
      await expect(bySplit(cut, 3, readLines)).rejects.toMatchObject(truncated);
      await expect(verifyFile(cut)).rejects.toMatchObject(truncated);
    }
  });

  it("that is cut between members or inside its first header fails, and an empty one gives nothing", async () => {
    const tar = archive("tar", { a: "1\n", b: "2\n" });
    for (const length of [100, 1024])
      await expect(linesOfSet(saved("a.tar", tar.subarray(0, length)))).rejects.toMatchObject({
        code: "ERR_TRUNCATED",
      });
    expect(await linesOfSet(tar.subarray(0, 1024), { trailing: "ignore", onWarning() {} })).toEqual(["1"]);
    expect(await linesOfSet(folderOf({ "a.tar": archive("tar", {}), b: "3" }))).toEqual(["3"]);
  });

  it("gives members that lie above it, and a spreadsheet is none", async () => {
    const zip = archive("STORED", { "../up": "1", b: "2" });
    expect(await linesOfSet(zip)).toEqual(["1", "2"]);
    expect(await linesOfSet(folderOf({ "y.zip": zip }), { exclude: "y.zip/b" })).toEqual(["1"]);
    await expect(linesOfSet(folderOf({ "a.xlsx": zip }))).rejects.toThrow(
      /a\.xlsx: this is an office document/,
    );
  });

  it("that is remote has neighbouring members fetched together", async () => {
    const names = Array.from({ length: 600 }, (_, i) => `${i}`);
    await using server = await serveBytes(
      archive("STORED", Object.fromEntries(names.map((name) => [name, name.padEnd(300)]))),
    );
    expect((await linesOfSet(server.url)).map((line) => line.trim())).toEqual(names);
    expect(server.requests.length).toBeLessThan(60);
  });

  it("with bytes before it is found by its name", async () => {
    const zip = Buffer.concat([Buffer.from("#!/bin/sh\n"), archive("DEFLATED", { a: "1", b: "2" })]);
    expect(await linesOfSet(saved("a.zip", zip))).toEqual(["1", "2"]);
  });

  it("that is remote costs only its directory and the chosen member", async () => {
    await using server = await serveBytes(
      archive("STORED", { large: LONG, "small.csv": "id\n1\n", more: LONG }),
    );
    expect(await linesOfSet(server.url, { include: "*.csv" })).toEqual(["id", "1"]);
    expect(server.stats.sent).toBeLessThan(300_000);
  });

  it.each(["STORED", "DEFLATED"])(
    "(%s) of one file opens as that file, with splits, ranges and an index",
    async (kind) => {
      const location = saved("one.zip", archive(kind, { "one.txt": LONG, "__MACOSX/._one.txt": "junk" }));
      await indexFile(location);
      await using file = await open(location);
      const counts = await Promise.all(
        (await file.splits({ count: 3 })).map((split) => file.count({ split })),
      );
      expect(counts.reduce((a, b) => a + b)).toBe(40_000);
      const into = new Uint8Array(9);
      await file.readAt(into, 3e6);
      expect(Buffer.from(into)).toEqual(LONG.subarray(3e6, 3e6 + 9));
      expect(await file.info()).toMatchObject({
        format: kind === "STORED" ? "plain" : "deflate",
        index: { records: 40_000 },
      });
    },
  );

  it("of more files is refused by open, and a tar is warned of, naming openAll", async () => {
    await expect(open(archive("STORED", { a: "", b: "" }))).rejects.toMatchObject({
      code: "ERR_UNSUPPORTED",
      message: expect.stringContaining("openAll"),
    });
    const warnings = [];
    await using file = await open(archive("tar", { a: "1\n" }), { onWarning: (text) => warnings.push(text) });
    await file.count();
    expect(warnings).toEqual([expect.stringContaining("openAll")]);
  });
});
