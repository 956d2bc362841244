import { collect, Seeded } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import fc from "fast-check";
import { expect, it } from "vitest";
import { expectLines, linesOf, naiveLines, untilError, withFile } from "../../test/reading";

it.each([
  ["a\nb\r\nc\rd", ["a", "b", "c", "d"]],
  ["a\n", ["a"]],
  ["a\r", ["a"]],
  ["\n\n\r\r\n", ["", "", "", ""]],
  ["", []],
  ["a\u2028b\u0085c", ["a\u2028b\u0085c"]],
  ['"quoted\nfield",2\n', ['"quoted', 'field",2']],
])("reads %j as %j", async (text, expected) => {
  expect(await linesOf(Buffer.from(text))).toEqual(expected);
  expect(await withFile(Buffer.from(text), (file) => file.count())).toBe(expected.length);
});

it("leaves CR in the text when the delimiter is LF", async () =>
  expect(await linesOf(Buffer.from("a\r\nb\rc"), { delimiter: "\n" })).toEqual(["a\r", "b\rc"]));

it("finds a delimiter after a false start, and takes one as bytes", async () => {
  expect(await linesOf(Buffer.from("xaaaby"), { delimiter: "aab" })).toEqual(["xa", "y"]);
  expect(await linesOf(Buffer.from("61ff62", "hex"), { delimiter: Uint8Array.of(0xff) })).toEqual(["a", "b"]);
});

it("finds what String.split does, for any text, delimiter and chunk size", () => {
  const unit = fc.constantFrom("a", "b", "\r", "\n", "é", "🧬", "aaaaaaaaaaaaaaaaaaaa");
  const delimiter = fc.option(fc.string({ unit, minLength: 1, maxLength: 3 }), { nil: undefined });
  const property = fc.asyncProperty(
    fc.string({ unit, maxLength: 90, size: "max" }),
    delimiter,
    fc.integer({ min: 1, max: 200 }),
    async (text, delimiter, most) => {
      // The lead is longer than what is gathered to find the format and the encoding.
      const whole = "x".repeat(1030) + text;
      const channel = () => awkwardChannel(Buffer.from(whole), { most });
      expect(await linesOf(channel(), { delimiter })).toEqual(naiveLines(whole, delimiter));
      expect(await withFile(channel(), (file) => file.count({ delimiter }))).toBe(
        naiveLines(whole, delimiter).length,
      );
    },
  );
  return fc.assert(property, { numRuns: 200 });
});

it.each(["\n", "\r", "\r\n", "x\r\n"])("reads a file of nothing but %j", async (end) => {
  const text = `.${end.repeat(150_000)}`;
  expectLines(await linesOf(Buffer.from(text)), naiveLines(text));
  expect(await withFile(Buffer.from(text), (file) => file.count())).toBe(150_000);
});

it("reads records that are longer than any buffer", async () => {
  const random = new Seeded();
  const expected = Array.from({ length: 8 }, () => random.pick(["a", "é"]).repeat(random.below(1_500_000)));
  expectLines(await linesOf(Buffer.from(`${expected.join("\r\n")}\n`)), expected);
});

it.each([undefined, "--end--"])(
  "allows a record of just the limit, and stops at a longer one (delimiter %j)",
  (delimiter) =>
    Promise.all(
      [5, 70_000].map(async (limit) => {
        const text = ["a", "b".repeat(limit), "c".repeat(limit + 1), "d"].join(delimiter ?? "\n");
        const { items, error } = await withFile(Buffer.from(text), (file) =>
          untilError(file.lines({ delimiter, maxRecordBytes: limit })),
        );
        expect(items.map((line) => line.length)).toEqual([1, limit]);
        expect(error).toMatchObject({
          code: "ERR_LIMIT",
          message: expect.stringMatching(/record 3 .*maxRecordBytes/),
        });
      }),
    ),
);

it("gives up on an endless record at 256 MiB", async () => {
  const chunk = Buffer.alloc(2 ** 20, "x");
  let given = 0;
  async function* endless() {
    for (; ; given++) yield chunk;
  }
  await expect(withFile(endless(), (file) => collect(file.records()))).rejects.toMatchObject({
    code: "ERR_LIMIT",
  });
  expect(given).toBe(256);
});
