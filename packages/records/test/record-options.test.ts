// FASTQ, records of several lines, comments, offsets, a user's own format, and what `info` makes of a head.
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { collect } from "@x/harness";
import { describe, expect, it } from "vitest";
import { linesBySplit, linesOf, readAs, withFile } from "./reading";

describe("FASTQ", () => {
  it.each([
    ["@b\nAC\n", "ERR_TRUNCATED", /cut off/],
    ["@b\nAC\n+\nI", "ERR_TRUNCATED", /1 qualities for 2 letters/],
    ["@b\nAC\n+\nIII\n", "ERR_INVALID_RECORD", /lengths .* differ/],
    ["@b\nAC\n+\nI\n@c\nA\n+\nI\n", "ERR_INVALID_RECORD", /lengths .* differ/],
    ["@b\nACGTACGT\n+\nI\n@c\nAC\n+\nII\n", "ERR_INVALID_RECORD", /lengths .* differ/],
    ["@b\nAC\n@c\n", "ERR_INVALID_RECORD", /starts with \+/],
    [">b\nAC\n", "ERR_INVALID_RECORD", /start with @/],
  ])("refuses %j after the good read", async (bad, code, message) => {
    const { items, error } = await readAs("lines", `@a\nAC\n+\n@+\n${bad}`, { recordFormat: "fastq" });
    expect([items, error.code, error.message]).toEqual([
      ["@a\nAC\n+\n@+"],
      code,
      expect.stringMatching(message),
    ]);
    expect(error.message).toContain("record 2, at byte 11");
  });
});

describe("recordStart", () => {
  it("judges a long line by its first 64 KiB, and can skip the record before it", async () => {
    const entries = [`1${"\n x".repeat(50_000)}`, `2${"y".repeat(200_000)}\n${" ".repeat(70_000)}3`, "4"];
    const bytes = Buffer.from(entries.join("\n"));
    expect(await linesOf(bytes, { recordStart: "[0-9]" })).toEqual(entries);
    expect(await linesOf(bytes, { recordStart: "[0-9]", skip: 1 })).toEqual(entries.slice(1));
    expect(await linesOf(bytes, { recordStart: "[0-9]", maxRecordBytes: 1, tooLong: "cut" })).toEqual([
      "1",
      "2",
      "4",
    ]);
  });

  it("goes with no other kind of record", async () => {
    await expect(linesOf(Buffer.from("a"), { recordStart: "a", recordFormat: "csv" })).rejects.toThrow(
      /not both/,
    );
  });
});

describe("a header and comments", () => {
  const header = ["##a", `##${"x".repeat(200)}`, "#CHROM"];
  const body = ["r1", "", "r2 #"];
  const text = `\ufeff${[...header, ...body].join("\r\n")}`;

  it.each([
    { comment: "#" },
    { headerLines: 3 },
    { comment: "##", headerLines: 3 },
    { comment: "#", headerLines: 1 },
  ])("are left out with %j, wherever the cuts fall", async (options) => {
    for (const bytes of [Buffer.from(text), Buffer.from(text, "utf16le")]) {
      expect((await linesBySplit(bytes, bytes.length, options)).flat()).toEqual(body);
      await withFile(bytes, async (file) => {
        expect(await file.header({ ...options, split: { part: 2, of: 2 } })).toEqual(header);
        expect([await file.count(options), await file.tail(9, options)]).toEqual([3, body]);
      });
    }
  });

  it("need not fit in maxRecordBytes", async () => {
    const bytes = Buffer.from(`a\n#${"x".repeat(200_000)}\nb`);
    expect(await linesOf(bytes, { comment: "#", maxRecordBytes: 9 })).toEqual(["a", "b"]);
  });
});

describe("offset", () => {
  it.each([
    ["\ufeffé\r\nb\nc", {}],
    ['\ufeffé,n\n1,"é\n"\n\n2,y\n3,z', { recordFormat: "csv" }],
    ['{"a":[{"é":1} , 2,"c"]}', { recordFormat: "json", path: ".a[]" }],
  ])("starts at each record of %j", async (text, given) => {
    const plain = text.replace("\ufeff", "");
    const forms = [
      [Buffer.from(text)],
      [gzipSync(text)],
      [Buffer.from(plain, "latin1"), "latin1"],
      [Buffer.from(plain, "utf16le"), "utf-16le"],
    ];
    for (const [bytes, encoding] of forms) {
      const options = { ...given, encoding };
      const matches = (await withFile(bytes, (file) => collect(file.matches("", options)))).flat();
      expect(matches).toHaveLength(3);
      for (const [i, { offset }] of matches.entries()) {
        for (const location of [bytes, Readable.from([bytes])]) {
          const rest = (
            await withFile(location, (file) => collect(file.matches("", { ...options, offset })))
          ).flat();
          expect(rest.map(({ line, offset }) => [line, offset])).toEqual(
            matches.slice(i).map(({ line, offset }) => [line, offset]),
          );
        }
        expect(await withFile(bytes, (file) => file.count({ ...options, offset }))).toBe(3 - i);
      }
    }
  });

  it("refuses the middle of a line, and a split", async () => {
    await expect(linesOf(Buffer.from("abc\nd"), { offset: 2 })).rejects.toThrow(/no record starts at byte 2/);
    await expect(linesOf(Buffer.from("a"), { offset: 0, split: { part: 1, of: 1 } })).rejects.toThrow(
      /not both/,
    );
  });
});

describe("a user's own format", () => {
  const pairs = (report = (found, start) => found.add(start, start + 2)) => ({
    key: "pairs",
    lookahead: 0,
    scanner() {
      let position = 0;
      return {
        unfinished: 0,
        scan(chunk, found) {
          position += chunk.length;
          for (; this.unfinished + 2 <= position; this.unfinished += 2) report(found, this.unfinished);
        },
        finish() {},
      };
    },
  });

  it("is split by scanning, and written with a line end where it has no gap", async () => {
    const bytes = Buffer.from("h\naabbcc");
    const options = { recordFormat: pairs(), headerLines: 1 };
    expect((await linesBySplit(bytes, 8, options)).flat()).toEqual(["aa", "bb", "cc"]);
    const written = [];
    await withFile(bytes, (file) =>
      file.writeLines({ write: async (part) => void written.push(Buffer.from(part)) }, options),
    );
    expect(written.join("")).toBe("aa\nbb\ncc\n");
  });

  it("sees every byte if the encoding is stated", async () => {
    const options = { recordFormat: pairs(), encoding: "utf-8" };
    expect(await withFile(Uint8Array.of(0xff, 0xfe, 1, 2), (file) => file.count(options))).toBe(2);
  });

  it("is told of a mistake that would repeat bytes", async () => {
    const recordFormat = pairs((found) => found.add(0, 2));
    await expect(linesOf(Buffer.from("aabb"), { recordFormat })).rejects.toThrow(/scanner reported \[0, 2\)/);
  });
});

it.each([
  ["a;b\n1;2\n", { recordFormat: "csv", separator: ";", columns: ["a", "b"] }],
  [`a,b\n${'1,"x\n"\n'.repeat(20_000)}`, { recordFormat: "csv", separator: ",", columns: ["a", "b"] }],
  ['{"a":[1,2,3]}\n{"a":[2]}\n', { recordFormat: "json", path: "." }],
  ['[{"a":1}]', { recordFormat: "json", path: ".[]" }],
  [
    `{"n":[1],"a b":{"Records":[${Array(20_000).fill('{"a":[1]}')}]}}`,
    { recordFormat: "json", path: '.["a b"].Records[]' },
  ],
  ["@r\nAC\n+\nII\n", { recordFormat: "fastq" }],
  ["[info] started\n[warn] slow, again\nplain\n", undefined],
  ["1\n2\n", undefined],
  ["", undefined],
])("info says what case %# looks like", async (text, looksLike) => {
  for (const bytes of [Buffer.from(text), gzipSync(text)])
    expect((await withFile(bytes, (file) => file.info())).looksLike).toEqual(looksLike);
});
