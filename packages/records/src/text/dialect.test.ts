import { isUtf8 } from "node:buffer";
import { gzipSync } from "node:zlib";
import { collect, expectBytes, Seeded } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import { describe, expect, it } from "vitest";
import { expectLines, linesBySplit, linesOf, naiveLines, untilError, withFile } from "../../test/reading";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const utf16 = (text, order) =>
  order === "le" ? Buffer.from(text, "utf16le") : Buffer.from(text, "utf16le").swap16();
const count = (bytes, options) => withFile(bytes, (file) => file.count(options));
const failure = (bytes, options) => withFile(bytes, (file) => untilError(file.lines(options)));

describe("UTF-8", () => {
  it("drops a byte-order mark from the first record only, and keeps it in the bytes", async () => {
    const bytes = Buffer.from("\uFEFFa\n\uFEFFb\n");
    expect(await linesOf(awkwardChannel(bytes, { most: 1 }))).toEqual(["a", "\uFEFFb"]);
    expect((await linesBySplit(bytes, 11)).flat()).toEqual(["a", "\uFEFFb"]);
    expectBytes(Buffer.concat(await withFile(bytes, (file) => collect(file.bytes()))), bytes);
    expect([await linesOf(hex("efbbbf")), await count(hex("efbbbf"))]).toEqual([[], 0]);
  });

  it("delivers the records before invalid text, then says where it is and what to do", async () => {
    const bytes = Buffer.from("fine\ncaf\xe9\nlater\n", "latin1");
    const { items, error } = await failure(bytes);
    expect(items).toEqual(["fine"]);
    expect(error).toMatchObject({
      code: "ERR_INVALID_TEXT",
      message: expect.stringMatching(/byte 8, in record 2.*option encoding.*invalid: "replace"/),
    });
    expect(await linesOf(bytes, { invalid: "replace" })).toEqual(["fine", "caf\ufffd", "later"]);
  });

  it("does not advise an encoding that the byte-order mark would override", async () =>
    expect((await failure(hex("efbbbf e9"), { encoding: "latin1" })).error.message).toContain(
      "overrides the option encoding",
    ));

  it("checks only the text that is delivered", async () => {
    const bytes = Buffer.from("fine\ncaf\xe9\nlater\n", "latin1");
    expect([
      await count(bytes),
      await linesOf(bytes, { limit: 1 }),
      await linesOf(bytes, { skip: 2 }),
    ]).toEqual([3, ["fine"], ["later"]]);
    expect(await withFile(bytes, (file) => file.tail(1))).toEqual(["later"]);
  });

  it("accepts, decodes and replaces as the platform does", async () => {
    const random = new Seeded();
    const edges = [
      0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xee, 0xf0, 0xf4, 0xf5,
    ];
    const tails = [0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0x41];
    for (let round = 0; round < 700; round++) {
      const odd = [random.pick(edges), ...Array.from({ length: random.below(4) }, () => random.pick(tails))];
      const bytes = Buffer.concat([Buffer.from(`é${"x".repeat(random.below(20))}`), Buffer.from(odd)]);
      const { items, error } = await failure(bytes);
      expect(error ? error.code : items).toEqual(isUtf8(bytes) ? [String(bytes)] : "ERR_INVALID_TEXT");
      expect(await linesOf(bytes, { invalid: "replace" })).toEqual([new TextDecoder().decode(bytes)]);
    }
  });

  it("takes a few NUL bytes for text", async () => {
    for (const text of ["a\0b\nc\n", "one\0two\0three\0", "key\0value\n".repeat(200), "\0".repeat(99)]) {
      expect(await linesOf(Buffer.from(text))).toEqual(naiveLines(text));
    }
  });
});

describe.each(["le", "be"])("UTF-16%s", (order) => {
  // U+4E0A and U+0A0D hold the bytes of LF and CR.
  const text = `上\u0a0d\r\n${new Seeded().text(4000, ["\n", "\r\n"])}last`;
  const marked = utf16(`\uFEFF${text}`, order);

  it("with a byte-order mark gives the lines and the count of UTF-8, compressed and in splits too", async () => {
    for (const bytes of [marked, gzipSync(marked)]) {
      expectLines(await linesOf(awkwardChannel(bytes, { most: 999 })), naiveLines(text));
      expect(await count(bytes)).toBe(naiveLines(text).length);
      expect((await linesBySplit(bytes, 3)).map((part) => part.length)).toEqual([
        naiveLines(text).length,
        0,
        0,
      ]);
    }
    expect(await linesOf(utf16("\uFEFFa€b", order), { delimiter: "€" })).toEqual(["a", "b"]);
  });

  it.each(["id,name\r\n1,Ann\r\n", "no line end", "привет\nмир\n", "東京\n大阪\n", "a\n"])(
    "without one is named, for %j",
    async (sample) => {
      const bytes = utf16(sample, order);
      expect((await failure(bytes)).error).toMatchObject({
        code: "ERR_INVALID_TEXT",
        message: expect.stringContaining("UTF-16"),
      });
      await expect(count(bytes)).rejects.toThrow(`utf-16${order}`);
      expect(await linesOf(bytes, { encoding: `utf-16${order}` })).toEqual(naiveLines(sample));
    },
  );

  it("tells a lone surrogate or a cut-off unit from a U+FFFD that is meant", async () => {
    expect(await linesOf(utf16("\uFEFF\ufffd\n", order))).toEqual(["\ufffd"]);
    for (const bytes of [utf16("\uFEFFok\n\ud800x\n", order), utf16("\uFEFFok\nxy", order).subarray(0, -1)]) {
      const { items, error } = await failure(bytes);
      expect([items, error.message]).toEqual([["ok"], expect.stringContaining("in record 2")]);
    }
  });
});

describe("legacy encodings", () => {
  it.each([
    ["windows-1252", "80 81 9f 0a e9", ["€\x81Ÿ", "é"]],
    ["latin1", "80", ["€"]],
    ["Latin-1", "e9", ["é"]],
    ["utf16le", "e9 00", ["é"]],
    ["iso-8859-16", "a4 aa", ["€Ș"]],
    ["koi8-r", "c4 c1", ["да"]],
    ["shift_jis", "93 8c 8b 9e 0d 0a 5c", ["東京", "\\"]],
    ["euc-kr", "81 41", ["갂"]],
    ["gbk", "80 d6 d0", ["€中"]],
    ["iso-2022-jp", "1b 24 42 24 22 1b 28 42 0a 61", ["あ", "a"]],
  ])("decodes %s by the WHATWG table, in splits too", async (encoding, bytes, expected) => {
    expect(await linesOf(awkwardChannel(hex(bytes), { most: 1 }), { encoding })).toEqual(expected);
    expect((await linesBySplit(hex(bytes), 9, { encoding })).flat()).toEqual(expected);
  });

  it("does not take the second byte of a character for a delimiter", async () => {
    const options = { encoding: "shift_jis", delimiter: "|" };
    const bytes = hex("83 7c 7c 83 7c");
    expect(await linesBySplit(bytes, 2, options)).toEqual([["ポ", "ポ"], []]);
    expect(await count(bytes, options)).toBe(2);
  });

  it("finds a delimiter that is not ASCII, given as text or as the file's bytes", async () => {
    for (const delimiter of ["§", Uint8Array.of(0xa7)]) {
      expect(await linesOf(hex("61 a7 e9"), { encoding: "windows-1252", delimiter })).toEqual(["a", "é"]);
    }
  });

  it("reports or replaces bytes that the encoding lacks", async () => {
    const bytes = hex("61 0a 93 0a");
    expect((await failure(bytes, { encoding: "shift_jis" })).error.message).toMatch(
      /invalid SHIFT_JIS in record 2/,
    );
    expect(await linesOf(bytes, { encoding: "shift_jis", invalid: "replace" })).toEqual(["a", "\ufffd"]);
  });

  it("refuses UTF-32 by name", async () =>
    expect((await failure(hex("fffe0000 61000000"))).error.message).toContain("UTF-32"));
});
