// What a read passes over changes nothing in its answer, whatever the format and whether there is an index.
import { utimesSync, writeFileSync } from "node:fs";
import { collect, describeWith, Seeded, scratch } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { packers } from "@x/harness/packers";
import { beforeAll, describe, expect, it } from "vitest";
import { indexFile } from "../src/index";
import { untilError, withFile } from "./reading";

const files = scratch();
const random = new Seeded(3);
const filler = (length) => Buffer.from(random.bytes(length)).toString("base64");
const LONG = [2, 15_000, 29_997];
const rows = Array.from(
  { length: 30_000 },
  (_, i) => `${String(i).padStart(5, "0")},é${filler(LONG.includes(i) ? 90_000 : 45)}`,
);
const table = Buffer.from(["id,name", ...rows].join("\n"));

describeWith(["bgzip"], "passing over", () => {
  describe.each([
    ["plain", false],
    ["plain", true],
    ["gzip", false],
    ["gzip", true],
    ["bgzf", false],
  ])("in %s, with an index: %s", (format, isIndexed) => {
    const path = files.path(`${format}-${isIndexed}`);
    beforeAll(async () => {
      writeFileSync(path, packers[format](table));
      if (isIndexed) await indexFile(path);
    });
    const maxRecordBytes = 100;

    it("a record that is too long is an error only where it would be delivered", () =>
      withFile(path, async (file) => {
        const read = (skip) => untilError(file.lines({ skip, maxRecordBytes }));
        expect(await read(29_999)).toEqual({ items: rows.slice(-2) });
        expect(await read(14_999)).toMatchObject({
          items: rows.slice(14_998, 15_000),
          error: { code: "ERR_LIMIT", message: expect.stringContaining("record 15002 ") },
        });
        expect(await file.tail(2, { maxRecordBytes })).toEqual(rows.slice(-2));
        await expect(file.tail(3, { maxRecordBytes })).rejects.toMatchObject({ code: "ERR_LIMIT" });
        const look = (prefix) => untilError(file.lookup(prefix, { skip: 1, maxRecordBytes }));
        expect(await look("15001")).toEqual({ items: [rows[15_001]] });
        expect(await look(`${rows[15_000].slice(0, 200)}!`)).toEqual({ items: [] });
        expect(await look("2999")).toMatchObject({
          items: rows.slice(29_990, 29_997),
          error: { code: "ERR_LIMIT" },
        });
      }));

    it("a lookup skips a header, and says how to", () =>
      withFile(path, async (file) => {
        const look = (prefix, options) => collect(file.lookup(prefix, options));
        expect(await look("0000", { skip: 1 })).toEqual(rows.slice(0, 10));
        expect(await look("0000", { skip: 4, limit: 2 })).toEqual(rows.slice(3, 5));
        expect(await look("2000", { skip: 20_006 })).toEqual(rows.slice(20_005, 20_010));
        expect(await look("29", { skip: 1, limit: 1 })).toEqual([rows[29_000]]);
        for (const skip of [1, 1e6]) expect(await look("id", { skip })).toEqual([]);
        await expect(look("0000")).rejects.toThrow("{ headerLines: 1 }");
      }));

    it("offsets in another encoding count the text as UTF-8", () =>
      withFile(path, async (file) => {
        const options = { encoding: "latin1", skip: 29_999 };
        const offset = Buffer.from(table.toString("latin1")).indexOf("29999,");
        expect(await collect(file.matches("29999,", options))).toMatchObject([[{ number: 30_001, offset }]]);
        const last = (await collect(file.records(options))).at(-1);
        expect(last.offset + last.starts.at(-1)).toBe(offset);
      }));
  });
});

it("a lookup that skips a header still reads little", async () => {
  const source = awkwardSource(table);
  await withFile(source, (file) => collect(file.lookup("25000", { skip: 1 })));
  expect(source.reads.reduce((sum, { start, end }) => sum + end - start, 0)).toBeLessThan(table.length / 2);
});

it("a lookup does not take a record that was cut for disorder", () =>
  withFile(Buffer.from("ab\naé\n"), async (file) =>
    expect(await collect(file.lookup("a", { maxRecordBytes: 2, tooLong: "cut" }))).toEqual(["ab", "a"]),
  ));

it("offsets in UTF-16 leave out its byte-order mark", () =>
  withFile(Buffer.from("\uFEFFa\nb", "utf16le"), async (file) =>
    expect(await collect(file.matches("b"))).toEqual([[{ line: "b", number: 2, offset: 2 }]]),
  ));

it.each([
  ["lookup", (file) => collect(file.lookup("a"))],
  ["lines", (file) => collect(file.lines({ limit: 1 }))],
  ["count", (file) => file.count({ limit: 1 })],
  ["grep", (file) => collect(file.grep("b", { limit: 1 }))],
])("%s that stops early still sees that the file was rewritten", (_, read) =>
  withFile(files.save("rewritten", "a\nb\n".repeat(400)), async (file) => {
    utimesSync(files.save("rewritten", "b\nb\n".repeat(400)), 1, 1);
    await expect(read(file)).rejects.toMatchObject({ code: "ERR_SOURCE_CHANGED" });
  }),
);

it.each([
  ["tail takes no limit", (file) => file.tail(1, { limit: 1 })],
  ["bytes takes no skip", (file) => collect(file.bytes({ skip: 1 }))],
  ["records takes no range", (file) => collect(file.lines({ range: { start: 2 } }))],
  ["records takes no range", (file) => file.count({ range: { start: 2 } })],
  ["not a split", (file) => file.tail(1, { split: null })],
])("an option that would select other data is never ignored: %s", (message, read) =>
  expect(withFile(Buffer.from("a\nb\n"), read)).rejects.toThrow(message),
);
