import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { collect, describeWith, Seeded, tool } from "@x/harness";
import { parseTable, randomFields, writeRow } from "@x/harness/tables";
import { describe, expect, it } from "vitest";
import { readAs, withFile } from "./reading";

const random = new Seeded();
const rowsOf = (...args) => readAs("rows", ...args);
const countOf = (text, options = {}) =>
  withFile(Buffer.from(text), (file) => file.count({ recordFormat: "csv", ...options }), { onWarning() {} });

const CITIES = [
  { city: "Zürich", size: "1,5" },
  { city: "Lima", size: '5" pipe' },
];
const BODY = 'city,size\nZürich,"1,5"\nLima,5" pipe\n';

describe("a table gives the clean file's rows", () => {
  it.each([
    ["with a stray quote and no last line end", BODY.trimEnd()],
    ["with CR", BODY.replaceAll("\n", "\r")],
    ["with semicolons and decimal commas", '\ufeffcity;size\r\nZürich;1,5\r\nLima;5" pipe\r\n'],
    ["with bars", 'city|size\nZürich|1,5\nLima|5" pipe\n'],
    ["with a sep line", 'sep=:\ncity:size\nZürich:1,5\nLima:5" pipe\n'],
    ["with every field quoted", '"city";"size"\n"Zürich";"1,5"\n"Lima";"5"" pipe"'],
    ["in UTF-16", Buffer.from('\ufeffcity\tsize\r\nZürich\t1,5\r\nLima\t"5"" pipe"\r\n', "utf16le")],
    ["in windows-1252", Buffer.from(BODY, "latin1"), { encoding: "windows-1252" }],
    ["with spaces after commas", 'city, size\nZürich,  "1,5"\nLima, 5" pipe\n'],
    ["with blank lines and trailing commas", '\ncity ,size,\nZürich,"1,5",\n\n  \nLima,5" pipe\n\n'],
    ["with comments", `# it's "made\n#\n${BODY.replace("Lima", '# "\nLima')}#`, { comment: "#" }],
    ["with a stated header", `one,two\n"\n${BODY}`, { headerLines: 3 }],
    ["with escapes", 'city,size\nZürich,1\\,5\nLima,"5\\" pipe"\n', { escape: "\\" }],
    ["with other quotes", "city,size\nZürich,'1,5'\n'Lima',5\" pipe\n", { quote: "'" }],
    ["with names that are given", BODY.slice(10), { header: ["city", "size"] }],
    ["gzipped", gzipSync(BODY)],
  ])("%s", async (_, content, options = {}) => {
    expect(await rowsOf(content, options)).toEqual({ items: CITIES, warnings: [] });
    expect(await countOf(content, options)).toBe(2);
  });

  it.each([
    ["a title", `Sizes by city\n\n${BODY}`, /line 3/],
    ["a padded title", `Sizes by city,\n,\n${BODY}`, /line 3/],
    ["a title with no gap", `Sizes by city\n${BODY}`, /line 2/],
    ["empty rows", `${BODY},\n"",""\n`, /emptyRows/],
  ])("with %s, and a warning", async (_, content, message) => {
    expect(await rowsOf(content)).toEqual({ items: CITIES, warnings: [expect.stringMatching(message)] });
    expect(await countOf(content)).toBe(2);
  });
});

describe("the header", () => {
  const namesOf = async (text, options) => Object.keys((await rowsOf(text, options)).items[0]);

  it.each([
    [",a,b\n0,,x\n1,y,z\n2,y,z\n", ["column1", "a", "b"]],
    [",value\n0,5\n1,6\n", ["column1", "value"]],
    ["Date:,2026,\na,b,c\n1,2,3\n4,5,6\n", ["a", "b", "c"]],
    ["By,me\na,b,c\nx,y,z\nx,y,z\n", ["a", "b", "c"]],
    ["Report, May, 2026\na;b\n1,5;2,5\n3,5;4,5\n", ["a", "b"]],
    [' a , a,a_2,,"x\n""y"\n1,2,3,4,5\n', ["a", "a_3", "a_2", "column4", 'x\n"y']],
    ["name\nSmith\nJones\n", ["name"]],
    [",,val\na,x,1\na,y,2\n", ["column1", "column2", "val"]],
    ["id,,,note\n1,a,b,c\n2,d,e,f\n", ["id", "column2", "column3", "note"]],
    [",name\r\r\n0,Ann\r\r\n1,Bo\r\r\n", ["column1", "name"]],
    ["agent\nA (X; Y)\nB (a; b)\nC (c; d)\n", ["agent"]],
    ["price\n1,5\n2,5\n", ["price"]],
    ["name,age;;\nAnn,2;;\n", ["name", "age;;"]],
    ["a,b\t\n1,x\t\n", ["a", "b"]],
    ["Name, Vorname;Ort\nMeier, Hans;Bonn\n", ["Name, Vorname", "Ort"]],
  ])("of %j is %j", async (text, names) => expect(await namesOf(text)).toEqual(names));

  it("may have a line end in a name when its lines are stated", async () => {
    expect(await namesOf('title\n"a\nb",c\n1,2\n', { headerLines: 3 })).toEqual(["a\nb", "c"]);
  });

  it("is the line after a sep line, and one column if it is stated to have one name", async () => {
    expect(await namesOf("sep=;\na;b\n3;4\n", { headerLines: 1 })).toEqual(["a", "b"]);
    expect(await namesOf("tags\na|b\nc|d\n", { headerLines: 1 })).toEqual(["tags"]);
  });

  it("gives a warning if the names seem to be in a comment", async () => {
    const text = "##v\n#chrom\tpos\nchr1\t5\nchr2\t6\n";
    expect((await rowsOf(text, { comment: "#" })).warnings).toEqual([
      expect.stringContaining("headerLines: 2"),
    ]);
    expect(await namesOf(text, { comment: "#", headerLines: 2 })).toEqual(["#chrom", "pos"]);
  });

  it("may have one name 30,000 times", async () => {
    const line = `${Array(30_000).fill("v")}\n`;
    expect((await namesOf(line + line)).at(-1)).toBe("v_30000");
  });

  it("is never a prototype", async () => {
    const { items } = await rowsOf("__proto__,constructor\n1,2\n3\n", { ragged: true });
    expect(items.map((row) => JSON.stringify(row))).toEqual([
      '{"__proto__":"1","constructor":"2"}',
      '{"__proto__":"3"}',
    ]);
    expect(items.map(Object.getPrototypeOf)).toEqual([Object.prototype, Object.prototype]);
  });

  it("can be asked of a stream, which is then still read whole", async () => {
    await withFile(Readable.from([Buffer.from(`#c\n${BODY}`)]), async (file) => {
      expect(await file.header({ recordFormat: "csv", comment: "#" })).toEqual(["#c", "city,size"]);
      expect(await file.header({ headerLines: 1 })).toEqual(["#c"]);
      expect(await collect(file.rows({ comment: "#" }))).toEqual(CITIES);
    });
  });

  it("is all there is in a file without rows", async () => {
    for (const text of ["", "\n", "a,b", "a,b\n"])
      expect(await rowsOf(text, { columns: ["a"] })).toEqual({ items: [], warnings: [] });
  });
});

describe("rows", () => {
  it("come as arrays, with the columns that are asked for", async () => {
    expect((await rowsOf(BODY, { as: "array", columns: ["size", "city"] })).items[0]).toEqual([
      "1,5",
      "Zürich",
    ]);
    expect((await rowsOf("1;2,5\n", { header: false })).items).toEqual([["1", "2,5"]]);
    expect((await rowsOf("1,2\n", { header: false, as: "object", columns: ["column2"] })).items).toEqual([
      { column2: "2" },
    ]);
  });

  it("are cut at the likelier of two separators that fit, with a warning unless the names decide", async () => {
    for (const text of ["1,1995,8|9\n2,1996,7|3\n", "1,a,b|c|d|e\n2,f,g|h|i|j\n"]) {
      const { items, warnings } = await rowsOf(text, { header: false });
      expect([items[0].length, warnings]).toEqual([3, [expect.stringMatching(/",", but "\|" fits/)]]);
    }
    expect(await rowsOf("1,a,b|c\n", { header: ["x", "y"] })).toEqual({
      items: [{ x: "1,a,b", y: "c" }],
      warnings: [],
    });
    expect((await rowsOf("a\t,b\n1\t,x\n", {}, "t.csv")).items).toEqual([{ a: "1\t", b: "x" }]);
  });

  it.each([
    ['"a"\t"b"\n"1"\t"cut of', "ERR_TRUNCATED"],
    ['a\tb\n1\t"x\ny"\n2\t"cut of', "ERR_TRUNCATED"],
    ['"a"\t"b"\n"1"\t"x\\"y"\n', "ERR_INVALID_RECORD"],
  ])("of a .tsv that means its quotes keep them: %j", async (text, code) => {
    expect((await rowsOf(text, {}, "t.tsv")).error.code).toBe(code);
  });

  it("of empty fields are kept on request, and always in one column", async () => {
    expect((await rowsOf("a,b\n,\n", { emptyRows: "keep" })).items).toEqual([{ a: "", b: "" }]);
    expect(await rowsOf('a\n""\n\nx\n')).toEqual({ items: [{ a: "" }, { a: "x" }], warnings: [] });
  });

  it("of another length are accepted with ragged", async () => {
    const { items } = await rowsOf("a,b\n1,2\n1,2\n1,2,3\n4\n", { ragged: true });
    expect(items.slice(2)).toEqual([{ a: "1", b: "2", column3: "3" }, { a: "4" }]);
  });

  it("of a .tsv whose head breaks the quoting are read without it", async () => {
    const text = 'a\tb\n"x" y\t"z\n';
    expect((await rowsOf(text, {}, "t.tsv")).items).toEqual([{ a: '"x" y', b: '"z' }]);
    expect((await rowsOf(text, { quote: "" })).items).toEqual([{ a: '"x" y', b: '"z' }]);
    expect((await rowsOf(text)).error.code).toBe("ERR_INVALID_RECORD");
  });

  it("are the same in batches too large or too odd for the kernel", async () => {
    const long = 'é"\n'.repeat(120_000);
    const text = Buffer.concat([
      Buffer.from(`a,b\n"${long.replaceAll('"', '""')}",1\n`),
      Buffer.from("\xff,2\n", "latin1"),
    ]);
    expect((await rowsOf(text, { invalid: "replace" })).items).toEqual([
      { a: long, b: "1" },
      { a: "\ufffd", b: "2" },
    ]);
  });

  it.each([
    ["1,2,3\n", "ERR_INVALID_RECORD", /record 501, at byte 2004.*3 fields.*ragged/],
    ['1,"2"x\n', "ERR_INVALID_RECORD", /record 501, at byte 2004.*escape.*quote/],
    ['1,"2\n3,4\n', "ERR_TRUNCATED", /record 501, at byte 2004.*quoted field that began at its byte 2/],
    ["1,\xff\n", "ERR_INVALID_TEXT", /record 501/],
    [`1,${"x".repeat(99)}\n`, "ERR_LIMIT", /record 501.*quotes/],
  ])("before %j are given, and then the fault", async (last, code, message) => {
    const text = Buffer.from(`a,b\n${"1,2\n".repeat(500)}${last}`, "latin1");
    const { items, error } = await rowsOf(text, { maxRecordBytes: 50 });
    expect([items.length, error.code, error.message]).toEqual([500, code, expect.stringMatching(message)]);
    expect((await rowsOf(text, { limit: 500 })).error).toBeUndefined();
    expect(await countOf(text, { limit: 500 })).toBe(500);
    if (last.includes('"')) await expect(countOf(text)).rejects.toMatchObject({ code });
  });

  it.each([
    [{ columns: ["x"] }, /no column "x".*"city", "size"/],
    [{ separator: "||" }, /one ASCII character/],
    [{ separator: '"' }, /must not be/],
    [{ delimiter: ";" }, /separator/],
    [{ recordFormat: "json" }, /no other recordFormat/],
    [{ tooLong: "cut" }, /cut short/],
    [{ as: "map" }, /"object" or "array"/],
    [{ header: 1 }, /header must be/],
  ])("refuse %j", async (options, message) =>
    expect((await rowsOf(BODY, options)).error.message).toMatch(message),
  );

  it("are those of a naive parser, in any text", async () => {
    for (let round = 0; round < 400; round++) {
      const style = { separator: ",", quote: '"', escape: random.pick([undefined, "\\"]) };
      const text = `x\n${Array.from({ length: random.below(90) }, () => random.pick([...'aaé分,,""\n\r \\'])).join("")}`;
      const { rows, fault } = parseTable(text, style);
      const { items, error } = await rowsOf(text, {
        ...style,
        header: false,
        ragged: true,
        emptyRows: "keep",
      });
      expect([items, error?.code], text).toEqual([rows.map(({ fields }) => fields), fault]);
    }
  });
});

describeWith(["python3"], "Python's csv", () => {
  const run = (code, input) => tool("python3", ["-S", "-c", `import csv, json, sys\n${code}`], input);
  const table = [["a", "b", "c"], ...Array.from({ length: 3000 }, () => ["1", ...randomFields(random, 2)])];

  it.each([
    ["dialect='excel'", {}],
    ["dialect='excel-tab'", {}],
    ["dialect='unix', delimiter=';'", {}],
    ["doublequote=False, escapechar='\\\\'", { escape: "\\" }],
    ["quoting=csv.QUOTE_NONE, escapechar='\\\\', delimiter='|'", { escape: "\\" }],
  ])("writes what xio reads, with %s", async (dialect, options) => {
    const out = "open(1, 'w', newline='', encoding='utf8', closefd=False)";
    const bytes = run(
      `with ${out} as out: csv.writer(out, ${dialect}).writerows(json.load(sys.stdin.buffer))`,
      JSON.stringify(table),
    );
    expect((await rowsOf(bytes, { ...options, as: "array" })).items).toEqual(table.slice(1));
  });

  it("reads the same fields, stray quotes included", async () => {
    const text = table.map((row) => writeRow(row, { separator: ",", quote: '"' }, random)).join("\n");
    const rows = JSON.parse(
      run("print(json.dumps(list(csv.reader(open(0, newline='', encoding='utf8')))))", text),
    );
    expect((await rowsOf(text, { header: false })).items).toEqual(rows);
  });
});
