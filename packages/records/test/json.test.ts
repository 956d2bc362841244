import { PassThrough } from "node:stream";
import { describeWith, Seeded, tool } from "@x/harness";
import { JSON_LAYOUTS, randomObjects, randomValue } from "@x/harness/json-values";
import { describe, expect, it } from "vitest";
import { writeValues } from "../src/internal";
import { readAs, withFile } from "./reading";

const random = new Seeded();
const valuesOf = (...args) => readAs("json", ...args);

async function printed(text, options = {}) {
  const chunks = [];
  const sink = { write: async (bytes) => void chunks.push(Buffer.from(bytes)) };
  await withFile(Buffer.from(text), (file) => writeValues(file, sink, options));
  return String(Buffer.concat(chunks));
}

describe("JSON", () => {
  const values = randomObjects(random, 3000);

  it.each(Object.entries(JSON_LAYOUTS))("gives each value of %s", async (_, { write, indent, path }) => {
    const text = write(values.map((value) => JSON.stringify(value, null, indent)));
    expect(await valuesOf(text, { path })).toEqual({ items: values, warnings: [] });
    expect(await printed(text, { path })).toBe(values.map((value) => `${JSON.stringify(value)}\n`).join(""));
  });

  it.each([
    ["[1,2]", {}, [1, 2]],
    ["[1,2]\n[3]\n", {}, [[1, 2], [3]]],
    ["\x1e[1,2]\n", {}, [[1, 2]]],
    ["[1,2]", { path: "." }, [[1, 2]]],
    ["[1,2][3]", { path: ".[]" }, [1, 2, 3]],
    ["[[1],[],[2]]", { path: ".[][]" }, [1, 2]],
    ['[{"a":1},{"b":2},3,{"a":[4]}]', { path: ".[].a" }, [1, [4]]],
    ['{"a":[]}', { path: ".a[]" }, []],
    ['{"a":[]}', { path: ".a[].x" }, []],
    ["[]", { path: ".[].x" }, []],
    ['1 "a"null', {}, [1, "a", null]],
    ["id\n[1]", { headerLines: 1 }, [1]],
    ["", {}, []],
    ["[]", {}, []],
    [Buffer.from('\ufeff["é"]', "utf16le"), {}, ["é"]],
  ])("reads %j with %j", async (text, options, items) =>
    expect(await valuesOf(text, options)).toEqual({ items, warnings: [] }),
  );

  it("takes the arrays of a .jsonl for its values", async () => {
    expect((await valuesOf("[1,2]\n", {}, "a.jsonl")).items).toEqual([[1, 2]]);
  });

  it("keeps numbers and escapes as they are stored, where it makes no values", async () => {
    const text = '[ 12345678901234567890, {"a" : 1.0e1, "b c":"\\u00e9 \\" "} ]';
    expect(await printed(text)).toBe('12345678901234567890\n{"a":1.0e1,"b c":"\\u00e9 \\" "}\n');
    expect((await readAs("lines", text, { recordFormat: "json" })).items[0]).toBe("12345678901234567890");
  });

  const good = '{"a":1}\n'.repeat(300);
  it.each([
    ['{"a":nope}\n', "ERR_INVALID_RECORD"],
    [`{"a":[1,\n${good}`, "ERR_INVALID_RECORD"],
    [`{"a":"x\n${good}`, "ERR_INVALID_RECORD"],
    [`{"a":\n${good}`, "ERR_INVALID_RECORD"],
    ['{"a":[1}]', "ERR_INVALID_RECORD"],
    ["}\n", "ERR_INVALID_RECORD"],
    ["text\n", "ERR_INVALID_RECORD"],
    ['{"a":1', "ERR_TRUNCATED"],
    ['"a', "ERR_TRUNCATED"],
    ["[".repeat(10_001), "ERR_LIMIT"],
  ])("names the place of %#, after the good values", async (bad, code) => {
    const { items, error } = await valuesOf(good + bad);
    expect([items.length, error.code, error.message]).toEqual([
      300,
      code,
      expect.stringContaining("record 301, at byte 2400"),
    ]);
  });

  it.each([
    ["[1,2", {}, [1], "ERR_TRUNCATED", /cut off/],
    ["[{},{}", {}, [{}, {}], "ERR_TRUNCATED", /array is closed/],
    ["[1 2]", {}, [1], "ERR_INVALID_RECORD", /out of place/],
    ["[1,]", {}, [1], "ERR_INVALID_RECORD", /no value starts/],
    [`[1]${" ".repeat(2 ** 20)}[2]`, {}, [1], "ERR_INVALID_RECORD", /path/],
    [
      '{"a":{"Records":[1],"n":2}}',
      { path: ".a.records[]" },
      [],
      "ERR_INVALID_RECORD",
      /keys at \.a are "Records", "n"/,
    ],
    ['{"a":{}}', { path: ".a[]" }, [], "ERR_INVALID_RECORD", /at \.a is not an array/],
    ['{"a":[]}{"a":[{"y":1}]}', { path: ".a[].x" }, [], "ERR_INVALID_RECORD", /are "y"/],
    ["[1]", { path: ".[0]" }, [], undefined, /is not a path/],
  ])("refuses %#", async (text, options, items, code, message) => {
    const { error, ...rest } = await valuesOf(text, options);
    expect([rest.items, error.code, error.message]).toEqual([items, code, expect.stringMatching(message)]);
  });

  it("counts by the nesting alone", async () => {
    expect(await withFile(Buffer.from('{"a":nope}{b}'), (file) => file.count({ recordFormat: "json" }))).toBe(
      2,
    );
  });

  it("gives a line of a slow pipe without waiting for more", async () => {
    const pipe = new PassThrough();
    pipe.write('{"level":"info","text":"a first line"}\n');
    await withFile(pipe, async (file) => {
      const reading = file.json()[Symbol.asyncIterator]();
      expect((await reading.next()).value.level).toBe("info");
      await reading.return();
    });
  });
});

describeWith(["python3"], "Python's json", () => {
  it.each(["indent=None", "indent=0", "indent=4, ensure_ascii=False"])(
    "writes what xio reads, with %s",
    async (how) => {
      const values = Array.from({ length: 2000 }, () => randomValue(random));
      const code = `import json, sys; sys.stdout.buffer.write(json.dumps(json.load(sys.stdin.buffer), ${how}).encode())`;
      expect((await valuesOf(tool("python3", ["-S", "-c", code], JSON.stringify(values)))).items).toEqual(
        values,
      );
    },
  );
});
