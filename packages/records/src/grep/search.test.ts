import { gzipSync } from "node:zlib";
import { collect, Seeded } from "@x/harness";
import { describe, expect, it } from "vitest";
import { open } from "../open";
import type { GrepOptions, GrepPattern } from "./options";

async function grep(input: string | Uint8Array, pattern: GrepPattern, options?: GrepOptions) {
  await using file = await open(Buffer.from(input));
  return await collect(file.grep(pattern, options));
}

const extended = { syntax: "extended" } as const;
const latin1 = (text: string) => Buffer.from(text, "latin1");

describe("grep", () => {
  const text = new Seeded(1).text(8000, ["\n", "\r\n", "\r"]);
  const lines = text
    .toString()
    .split(/\r\n|\r|\n/)
    .slice(0, -1);
  const wanted = lines.filter((line) => line.includes("блок1"));

  it("gives lines, numbers, offsets and counts", async () => {
    await using file = await open(gzipSync(text));
    expect(await collect(file.grep("блок1"))).toEqual(wanted);
    for (const invert of [false, true]) {
      const matches = (await collect(file.matches("блок1", { invert }))).flat();
      expect(matches.length).toBe(invert ? lines.length - wanted.length : wanted.length);
      expect(await file.countMatches("блок1", { invert })).toBe(matches.length);
      const given = matches.map(({ line }) => line);
      expect(matches.map(({ number }) => lines[number - 1])).toEqual(given);
      expect(
        matches.map(({ line, offset }) => text.toString("utf8", offset, offset + Buffer.byteLength(line))),
      ).toEqual(given);
    }
  });

  it("finds each record once in splits, and none that is skipped", async () => {
    await using file = await open(text);
    const parts = (await file.splits({ count: 7 })).map((split) => collect(file.grep("блок1", { split })));
    expect((await Promise.all(parts)).flat()).toEqual(wanted);
    expect(await grep("a1\nb\na2\n", "a", { skip: 1 })).toEqual(["a2"]);
  });

  it("stops reading at the limit", async () => {
    async function* endless() {
      for (;;) yield Buffer.from("no\nyes\n".repeat(1000));
    }
    await using file = await open(endless());
    expect(await collect(file.grep("yes", { limit: 2500 }))).toHaveLength(2500);
    expect(await grep("a\n", "a", { limit: 0 })).toEqual([]);
  });

  it("reads a string as a literal, and an array as any of them", async () => {
    expect(await grep("a.c\nabc\n\n", "a.c")).toEqual(["a.c"]);
    expect(await grep("a.c\nabc\n\n", "")).toEqual(["a.c", "abc", ""]);
    expect(await grep("a\nb\nc\n", ["c", "a"])).toEqual(["a", "c"]);
    expect(await grep("a\nb\n", [])).toEqual([]);
  });

  it("never matches across a record end", async () => {
    expect(await grep("a\nb\n", "a\nb")).toEqual([]);
    expect(await grep("xa--by--a-b", "a-", { delimiter: "--" })).toEqual(["a-b"]);
    expect(await grep("a\nb;a;b", "^a.b$", { ...extended, delimiter: ";" })).toEqual(["a\nb"]);
  });

  it("neither uses nor changes a RegExp's state", async () => {
    const expression = Object.assign(/[ab]/gy, { lastIndex: 5 });
    expect(await grep("xa\nxa\nxB\n", expression, { ignoreCase: true })).toEqual(["xa", "xa", "xB"]);
    expect(expression.lastIndex).toBe(5);
  });

  it("searches the text of other encodings", async () => {
    expect(await grep(latin1("café\ntea\n"), "é", { encoding: "windows-1252" })).toEqual(["café"]);
    expect(await grep(Buffer.from("\ufeffcafé\ntea\n", "utf16le"), /^c/)).toEqual(["café"]);
  });

  it.each(["t", /[t]/, "[t]"])("checks only the text that %s delivers", async (pattern) => {
    expect(await grep(latin1("tea\ncafé\ntoast\n"), pattern, extended)).toEqual(["tea", "toast"]);
    await using file = await open(latin1("tea\ncafé\nthé\ntoast\n"));
    expect(await file.countMatches(pattern, extended)).toBe(3);
    const matches = file.grep(pattern, extended)[Symbol.asyncIterator]();
    expect((await matches.next()).value).toBe("tea");
    await expect(matches.next()).rejects.toMatchObject({
      code: "ERR_INVALID_TEXT",
      message: expect.stringContaining("byte 11, in record 3"),
    });
  });

  it("matches invalid bytes as the U+FFFD that replaces them", async () => {
    const random = new Seeded(2);
    const bytes = [10, 65, 0x80, 0x8f, 0x90, 0xa0, 0xbf, 0xc0, 0xc2, 0xe0, 0xe1, 0xed, 0xf0, 0xf4, 0xf5];
    const input = Uint8Array.from({ length: 30_000 }, () => random.pick(bytes));
    const all = new TextDecoder().decode(input).split("\n");
    for (const source of ["^.{3}$", "^.{6}$", "A\ufffdA", "[^A\ufffd]"]) {
      const expected = all.filter((line) => new RegExp(source, "su").test(line));
      expect(await grep(input, source, { ...extended, invalid: "replace" })).toEqual(expected);
    }
  });

  it("gives up on a record with too many ways to match, after the records before it", async () => {
    await using file = await open(Buffer.from(`aaxaa\n${"a".repeat(400)}xb\n`));
    const lines = file.grep("^(a*)(a*)(a*)x\\1\\2\\3$", extended)[Symbol.asyncIterator]();
    expect((await lines.next()).value).toBe("aaxaa");
    await expect(lines.next()).rejects.toMatchObject({ name: "XioError", code: "ERR_LIMIT" });
  });

  it.each([/[ж]a$/, /^b+ж/, /a\ufffd/])("selects what %s selects among the strings", async (expression) => {
    const random = new Seeded(3);
    const parts = [..."aabbж🧬\n"].map((text) => Buffer.from(text));
    const valid = Buffer.concat(Array.from({ length: 30_000 }, () => random.pick(parts)));
    for (const input of [valid, Buffer.concat([valid, latin1("a\xff\n")])]) {
      const all = String(input).split("\n");
      const expected = all.filter((line) => expression.test(line));
      expect(await grep(input, expression, { invalid: "replace" })).toEqual(expected);
    }
  });

  it("refuses wrong arguments", async () => {
    await expect(grep("a", 5 as never)).rejects.toThrow(TypeError);
    await expect(grep("a", /a/, { whole: "word" })).rejects.toThrow(TypeError);
    await expect(grep("a", "a", { syntax: "perl" as never })).rejects.toThrow(RangeError);
    await expect(grep("a", "a", { limit: -1 })).rejects.toThrow(RangeError);
  });
});
