// Folders, globs and archives in the built command.
import { describeWith, scratch } from "@x/harness";
import { beforeAll, expect, it } from "vitest";
import { shellIn } from "./shell";

const sh = shellIn(scratch().folder);

describeWith(["zip", "tar", "gzip", "script"], "a set in the command", () => {
  beforeAll(() => {
    const made = sh(String.raw`set -e; mkdir -p d/sub bad odd; cd d
      printf 'id,v\n1,a\n' > a.csv; printf 'id,v\n2,b' | gzip > b.csv.gz; printf 'v,id\nc,3\n' > sub/c.csv; touch _SUCCESS
      zip -q ../d.zip a.csv b.csv.gz sub/c.csv; zip -q ../one.zip a.csv; tar czf ../d.tgz a.csv sub/c.csv; cd ..
      echo 1 > bad/a; echo 2 | gzip | head -c 15 > bad/b; echo 3 > bad/c; echo x > odd/$'a\e[1m\nb'`);
    expect(made).toMatchObject({ status: 0 });
  });

  it.each([
    ["xio count d", "6\n"],
    ["xio count d d.tgz", "6 d\n4 d.tgz\n10 total\n"],
    ["xio count --together --header-lines 1 d d.zip", "6\n"],
    ["printf 'd/a.csv\\0d/sub\\0' | xio count --each --files-from -", "2 d/a.csv\n2 d/sub/c.csv\n4 total\n"],
    [
      "xio list --json d.zip --exclude '*.gz'",
      '{"name":"d.zip/a.csv","size":9}\n{"name":"d.zip/sub/c.csv","size":9}\n',
    ],
    ["xio list odd; xio grep x odd", "odd/a\\x1b[1m\\x0ab\nodd/a\\x1b[1m\\x0ab:x\n"],
    ["xio rows --columns id --skip 1 d.zip", '{"id":"2"}\n{"id":"3"}\n'],
    ["xio rows --columns v,id --as csv --with-header d.zip", "v,id\na,1\nb,2\nc,3\n"],
    ["xio rows --columns v --as csv --with-header --split 20/40 d", "v\n"],
    [
      `cp -r d m; echo Hello > m/notes.txt; eval "$(xio info m | sed -n 's/^  read with //p')" | wc -l`,
      "3\n",
    ],
    ["xio lines --records csv --with-header d", "id,v\n1,a\n2,b\nv,id\nc,3\n"],
    ["xio tail -n 2 --header-lines 1 --with-header d", "id,v\n2,b\nv,id\nc,3\n"],
    ["xio lines --header-lines 1 --with-header --split 20/40 d", "id,v\n"],
    [
      "xio grep -n 3 'd/*'; xio grep 3 d.tgz; xio grep -H 3 d.tgz",
      "d/sub/c.csv:2:c,3\nc,3\nd.tgz/sub/c.csv:c,3\n",
    ],
    ["xio grep -c id d; xio grep -cH 3 d.tgz", "3\nd.tgz/a.csv:0\nd.tgz/sub/c.csv:1\n"],
    ["xio look --header-lines 1 2 d", "2,b\n"],
    ["xio splits -n 2 d | tail -1 > split; xio lines --split @split d", "v,id\nc,3\n"],
    [
      "xio cat d.tgz | tar t; xio cat --include c.csv d.tgz; xio cat --range 5-8 one.zip",
      "a.csv\nsub/c.csv\nv,id\nc,3\n1,a",
    ],
    [
      "xio verify d.zip d.tgz | cut -d, -f1",
      "d.zip/a.csv: ok\nd.zip/b.csv.gz: ok\nd.zip/sub/c.csv: ok\nd.tgz: ok\n",
    ],
    ["cp -r d e; xio index e; ls e/sub; xio count e", "c.csv\nc.csv.xioi\n6\n"],
    [
      'tar cf t.tar d; xio splits -n 2 t.tar | while read -r s; do xio cat --split "$s" t.tar; done | cmp - t.tar',
      "",
    ],
    ["xio pack one.zip -o - | gzip -d", "id,v\n1,a\n"],
  ])("%s", (line, out) => expect(sh(line)).toMatchObject({ status: 0, out, err: "" }));

  it("is summed up by info, with what is left out", () => {
    expect(sh("xio info d").out).toMatch(
      /files +3 \(2 \.csv, 1 \.csv\.gz\).*left out +1 hidden: d\/_SUCCESS.*xio rows d\n/s,
    );
    expect(JSON.parse(sh("xio info --json d.tgz").out)).toMatchObject({ format: "gzip", files: 2 });
  });

  it.each([
    ["xio lines bad", "1\n2\n3\n", /^xio: bad\/b: .*\n$/],
    ["xio count 'd/*.none'", "", /^xio: d\/\*\.none: no file is found/],
    ["xio pack d -o out.gz", "", /^xio: d: pack takes one file.*xio lines SET \| xio pack/],
    ["xio pack d.zip -o out.gz", "", /^xio: d.zip: pack takes one file/],
    ["xio lines d.zip/sub/c.csv", "", /name the archive and give --include 'sub\/c.csv'/],
    ["xio lines --offset 5 d", "", /^xio: d: an offset lies in one file/],
    ["head -c 100 d.zip > cut.zip; xio count cut.zip", "", /^xio: cut.zip: .*cut off/],
  ])("%s fails", (line, out, err) =>
    expect(sh(line)).toMatchObject({ status: 2, out, err: expect.stringMatching(err) }),
  );

  it.each([
    ["cp -r d f; xio lines f > f/z; wc -l < f/z", "6\n", "f/z: warning: it is also the output"],
    ["xio count --together d/sub d/sub/c.csv", "4\n", "more than once"],
    ["xio count --together --exclude 'a*' d/a.csv d/sub", "4\n", "named outright"],
  ])("%s warns", (line, out, err) =>
    expect(sh(line)).toMatchObject({ status: 0, out, err: expect.stringContaining(err) }),
  );

  it("passes over an index among several operands, with a warning", () => {
    expect(sh("cp d/a.csv log; xio index log; xio count log*")).toMatchObject({
      status: 0,
      out: "2 log\n2 total\n",
      err: expect.stringMatching(/^xio: log.xioi: warning: /),
    });
  });

  it("has one progress bar, with files and bytes", () => {
    const slow = `(tar c -b 1 d/a.csv; sleep 0.5; tar c d/sub) | "$NODE" "$BIN" count`;
    expect(sh(`script -qec '${slow}' /dev/null`).out).toMatch(/\d files +\d+ B/);
  });
});
