import { gzipSync } from "node:zlib";
import { scratch } from "@x/harness";
import { describe, expect, it } from "vitest";
import { shellIn } from "./shell";

const files = scratch();
const sh = shellIn(files.folder);
files.save("t.csv", 'name,2025,"a,b"\r\n"x\ny",1,2\r\nz,3,4\r\n');
files.save("it's.json", '{"Records":[{"a": 1.0},\n{"a":"the second of two"}]}');

it.each([
  ["xio rows t.csv", '{"name":"x\\ny","2025":"1","a,b":"2"}\n{"name":"z","2025":"3","a,b":"4"}\n'],
  [`xio rows t.csv --columns '"a,b", name' --as array --skip 1`, '["4","z"]\n'],
  [`printf 'a\\tb,c\\n' | xio rows --no-header --separator '\\t'`, '["a","b,c"]\n'],
  [`xio rows t.csv --columns '"a,b", name' --as csv --with-header`, '"a,b",name\n2,"x\ny"\n4,z\n'],
  ["xio rows t.csv --columns name --as csv --with-header --split 2/40", "name\n"],
  [`printf 'a;b\n;5" x\n1\n' | xio rows --separator ';' --ragged --as csv`, ',"5"" x"\n1,\n'],
  ["printf 'a,b\\n,1\\n' | xio rows --columns a --as csv", '""\n'],
  ["printf 'a,b\\n ,1\\n' | xio rows --columns a --as csv", '" "\n'],
  ["printf 'a,b\\n1,x;y\\n2,z|\\n' | xio rows --columns b --as csv", '"x;y"\n"z|"\n'],
  ["cat t.csv | xio rows --columns name --as csv --with-header -n 0", "name\n"],
  ["printf 'a,b\\n' | xio rows --as csv --with-header", "a,b\n"],
  ["xio rows --columns 2025 --as csv --with-header t.csv t.csv", "2025\n1\n3\n1\n3\n"],
  ["cat t.csv | xio tail -n 1 --records csv --with-header", 'name,2025,"a,b"\nz,3,4\n'],
  ["xio grep -n --records csv y t.csv", '1:"x\ny",1,2\n'],
  ["for i in 1 2 3 4; do xio cat --records csv --split $i/4 t.csv; done | cmp - t.csv", ""],
  ["xio json --path '.Records[]' -n 1 it*", '{"a":1.0}\n'],
  [`eval "$(xio info it* | sed -n 's/^  read with //p')" | wc -l`, "2\n"],
  ["xio info t.csv | grep columns", '  columns   "name", "2025", "a,b"\n'],
  [
    "xio index --records csv t.csv; xio info --records csv t.csv | grep records; rm t.csv.xioi",
    "  records   2\n",
  ],
])("%s", (line, out) => expect(sh(line)).toMatchObject({ status: 0, out, err: "" }));

describe("rows of several files", () => {
  files.save("ab.csv", "a,b\n1,2\n");
  files.save("ba.csv", "b,a\n3,4\n");
  files.save("bad.csv", "b,a\n5,6,7\n");

  it.each([
    ["--as csv ab.csv ba.csv", "1,2\n3,4\n"],
    ["--as csv --together ab.csv ba.csv", "1,2\n3,4\n"],
    ["--as csv --together --split 2/2 ab.csv ba.csv", "3,4\n"],
    ["--as csv --with-header ab.csv ba.csv", "a,b\n1,2\nb,a\n3,4\n"],
    ["--as array ab.csv ba.csv", '["1","2"]\n["3","4"]\n'],
  ])("warn of other columns with %s", (words, out) => {
    const err = expect.stringMatching(
      /^xio: ba.csv: warning: its columns are not those of ab.csv.* --columns\n$/,
    );
    expect(sh(`xio rows ${words}`)).toMatchObject({ status: 0, out, err });
  });

  it.each([
    ["bad.csv ba.csv", 2, "b,a\n3,4\n"],
    ["ab.csv bad.csv ba.csv", 2, "a,b\n1,2\nb,a\n3,4\n"],
    ["-n 0 bad.csv", 0, "b,a\n"],
    ["--together --split 3/9 bad.csv ba.csv", 0, "b,a\n"],
  ])("keep their header beside a bad row with %s", (words, status, out) =>
    expect(sh(`xio rows --as csv --with-header ${words}`)).toMatchObject({ status, out }),
  );

  it("leave a first file that is damaged to its own split", () => {
    files.save("cut.gz", gzipSync("b,a\n5,6\n").subarray(0, 12));
    const read = (part) => sh(`xio rows --as csv --with-header --together --split ${part}/5 cut.gz ba.csv`);
    expect(read(1).status).toBe(2);
    expect(read(2)).toMatchObject({ status: 0, out: "b,a\n", err: "" });
  });
});

it.each([
  ["xio rows --header t.csv", /--no-header.*--header-lines/],
  ["xio rows --header-lines 0 t.csv", /give --no-header/],
  ["xio rows t.csv --header", /--no-header/],
  ["xio count --separator ';' t.csv", /--separator needs --records csv/],
  ["xio count --records csv --delimiter ';' t.csv", /--separator/],
  ["xio rows --records json t.csv", /only --records csv/],
  ["xio cat --records csv t.csv", /only with --split/],
  ["xio rows --with-header t.csv", /needs --as csv/],
  [`echo '[{"id":1}]' | xio json --path .id`, /starts with \.\[\]/],
  ["xio json t.csv", /record \d.*invalid JSON/],
  ["printf 'a,b\\n1\\n' | xio rows", /--ragged/],
])("%s fails", (line, message) =>
  expect(sh(line)).toMatchObject({ status: 2, err: expect.stringMatching(message) }),
);
