// The built command, as a user runs it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync, gzipSync } from "node:zlib";
import { describeWith, expectBytes, Seeded, scratch } from "@x/harness";
import { packers } from "@x/harness/packers";
import { describe, expect, it } from "vitest";
import { version } from "../package.json";
import { BIN, shellIn } from "./shell";

const files = scratch();
const text = new Seeded().text(60_000);
files.save("abc", "a\r\nb\r\nc");
files.save("big.gz", gzipSync(text, { level: 1 }));

const sh = shellIn(files.folder);

describe("warns, with status 0,", () => {
  it.each([
    [
      "cp abc abc.gz; xio count abc.gz",
      "3\n",
      /^xio: abc.gz: warning: it is named as gzip.* --format plain\n$/,
    ],
    ["xio lines --skip 1 --split 1/2 abc", "b\n", /^xio: abc: warning: .*--header-lines\n$/],
  ])("%s", (line, out, err) =>
    expect(sh(line)).toMatchObject({ status: 0, out, err: expect.stringMatching(err) }),
  );
});

describe("words a remedy with flags", () => {
  it.each([
    ["xio lines --max-record 0 abc", "raise --max-record\n"],
    ["(gzip < abc; echo junk) | xio count", "use --trailing ignore\n"],
    ["gzip < abc | gzip | xio count", "read it with `xio cat FILE | xio COMMAND -`\n"],
    ["printf '\\xff' | xio lines", "with --encoding (such as windows-1252), or use --invalid replace\n"],
    ["xio tail --index abc big.gz", "rebuild it with `xio index`, or read without it with --no-index\n"],
    ["xio tail --index absent big.gz", "; --no-index reads without it\n"],
    ["printf 'b\\na\\n' | xio look a", "leave out a header with --header-lines 1, sort"],
    ["xio pack abc -o abc.xz", "choose a format with --to\n"],
    ["xio info big.gz >&2", "`xio index` makes these fast: --split, cat --range, --skip, tail, look.\n"],
  ])("%s", (line, words) => expect(sh(line).err).toContain(words));
});

describe("prints", () => {
  it.each([
    ["xio cat abc abc", "a\r\nb\r\nca\r\nb\r\nc"],
    ["xio cat --range 3-4 abc; xio cat --range 6- abc", "bc"],
    ["xio lines abc", "a\nb\nc\n"],
    ["xio lines --skip 2 abc", "c\n"],
    ["for i in 1 2 3 4 5; do xio lines --header-lines 2 --split $i/5 abc; done", "c\n"],
    ["for c in count head tail 'grep .' 'look c'; do xio $c --header-lines 2 abc; done", "1\nc\nc\nc\nc\n"],
    ["xio count abc", "3\n"],
    ["xio count abc big.gz", "3 abc\n60000 big.gz\n60003 total\n"],
    ["xio head -n 2 abc; xio head -n0 abc; xio head -1 abc", "a\nb\na\n"],
    ["xio tail -n 2 abc", "b\nc\n"],
    ["xio look b abc", "b\n"],
    ["printf 'name\\na\\nb\\n' | xio look --skip 1 b", "b\n"],
    ["xio index abc -o - > piped.xioi; xio lines --skip 2 --index piped.xioi abc", "c\n"],
    ["cat big.gz | xio count -; xio count < big.gz; xio count <(cat big.gz)", "60000\n60000\n60000\n"],
    ["printf 'a\\0b\\tc\\0' | xio lines --delimiter '\\0' -", "a\nb\tc\n"],
    ["printf 'a;\\tb' | xio lines --delimiter '\\x3b\\t' -", "a\nb\n"],
    ["printf '\\x80' | xio lines --encoding windows-1252 -", "€\n"],
    ["printf 'a\\xff\\r\\nb' | xio lines --invalid replace -", "a\ufffd\nb\n"],
    ["(gzip < abc; echo junk) | xio count --trailing ignore -", "3\n"],
    ["xio cat --format plain big.gz | cmp - big.gz && echo same", "same\n"],
    ["cp abc ./-n; xio count -- -n", "3\n"],
    ["xio --version", `${version}\n`],
  ])("%s", (line, out) => expect(sh(line)).toMatchObject({ status: 0, out, err: "" }));

  it("every record once over the splits, given as I/N or as JSON", () => {
    expectBytes(sh("for i in 1 2 3; do xio lines --split $i/3 big.gz; done").bytes, text);
    expectBytes(
      sh('xio splits --size 400K big.gz | while read -r s; do xio cat --split "$s" big.gz; done').bytes,
      text,
    );
  });

  it("help with examples, for itself and for a command", () => {
    expect(sh("xio --help").out).toMatch(/Usage: xio COMMAND.*verify.*--split.*Examples:/s);
    expect(sh("xio cat -h").out).toMatch(/Usage: xio cat.*--range.*Examples:/s);
  });

  it("help that is short, and leaves out of a command's the options that it only accepts", () => {
    expect(sh("xio --help").out.split("\n").length).toBeLessThan(48);
    expect(sh("xio lines --help").out).toMatch(/--skip.*Records:.*--encoding.*Sets:.*--jobs.*--profile/s);
    expect(sh("xio verify --help").out).not.toMatch(/Records:|--encoding|--split/);
    expect(sh("xio verify --encoding utf-16le --max-record 1 big.gz").status).toBe(0);
  });

  it("what a file is, for people and as JSON", () => {
    expect(sh("xio info big.gz").out).toMatch(/format +gzip.*slow .*--split.*advice +`xio index`/s);
    expect(JSON.parse(sh("xio info --json big.gz").out)).toMatchObject({
      name: "big.gz",
      format: "gzip",
      decodedSize: text.length,
    });
  });

  it("a line for each file that it verifies", () =>
    expect(sh("xio verify big.gz abc").out).toMatch(
      /^big\.gz: ok, gzip.*every checksum is right\nabc: ok, plain.*no checksums.*\n$/,
    ));

  it("a range past 4 GiB", () =>
    expect(
      sh(
        "printf far | dd of=sparse bs=1 seek=5000000000 2>/dev/null; xio cat --range 5000000000-5000000009 sparse",
      ).out,
    ).toBe("far"));
});

describe("fails with one line and status 2", () => {
  it.each([
    ["xio", /name a command/],
    ["xio frobnicate abc", /"frobnicate" is not a command/],
    ["xio count --colour abc", /count has no option --colour/],
    ["xio count --split 0/2 abc", /counts from 1/],
    ["xio count --split '{}' abc", /not a split/],
    ["xio count -j none abc", /--jobs takes a whole number/],
    ["xio count --delimiter '\\q' abc", /but not \\q/],
    ["xio count --encoding klingon abc", /unknown encoding/],
    ["xio count missing", /^xio: missing: no such file/],
    ["xio count $'new\\nline'", /new\\x0aline/],
    ["mkdir -p bare; xio count bare", /^xio: bare: no file is found/],
    ["cp abc log; xio index log; xio count log.xioi", /log\.xioi: this is the index of another file/],
    ["xio tail -n +2 --split 1/2 abc", /every split.*--header-lines/],
    [": > empty.gz; xio verify empty.gz", /named as gzip/],
    ["cat abc | xio count --split 1/2 -", /needs seeking/],
    ["xio lines --max-record 0 abc", /--max-record/],
    ['xio count --split "$(xio splits -n 1 abc)" big.gz', /not the file that was split/],
    ["xio cat big.gz > /dev/full", /standard output: no space left/],
    ["xio count abc > /dev/full", /standard output: no space left/],
    ["xio pack abc -o big.gz", /--force/],
    ["xio pack abc --force -o ./abc", /the input itself/],
    ["xio pack abc -o - | head -c -28 | xio verify -", /end marker/],
  ])("%s", (line, message) => {
    const { status, err } = sh(line);
    expect([status, err]).toEqual([2, expect.stringMatching(/^xio: .*\n$/)]);
    expect(err).toMatch(message);
  });

  it("after all that was readable, and goes on to the next file", () => {
    const { status, out } = sh(
      "gzip < abc | head -c -1 > cut.gz; printf 'ok\\n\\xff\\n' > bad; xio lines cut.gz bad abc 2>&1",
    );
    expect([status, out]).toEqual([
      2,
      expect.stringMatching(/^a\nb\nxio: cut\.gz: .*cut off.*\nok\nxio: bad: invalid UTF-8.*\na\nb\nc\n$/),
    ]);
  });
});

it("ends with status 1 when nothing matched", () =>
  expect(sh("xio look z abc")).toMatchObject({ status: 1, out: "", err: "" }));

it("stops quietly when its reader does, although its input is endless", () =>
  expect(sh("yes | xio cat - | head -c 2; yes | xio head -n 1 -")).toMatchObject({ out: "y\ny\n", err: "" }));

it("streams a small file that expands past 4 GiB, in bounded memory", () => {
  files.save("bomb.gz", Buffer.concat(Array(450).fill(gzipSync(Buffer.alloc(1e7, "0123456789abcde\n")))));
  const report = 'process.on("exit", () => console.log(process.resourceUsage().maxRSS / 1024))';
  const [count, megabytes] = sh(`"$NODE" -r ${files.save("report.cjs", report)} "$BIN" count bomb.gz`)
    .out.split("\n")
    .map(Number);
  expect(count).toBe(4.5e9 / 16);
  expect(megabytes).toBeLessThan(250);
});

it("packs, and leaves no file when it is interrupted", async () => {
  expect(sh("xio pack big.gz -o packed.gz && xio index packed.gz && xio verify packed.gz").status).toBe(0);
  expectBytes(gunzipSync(readFileSync(files.path("packed.gz"))), text);
  const before = readdirSync(files.folder);
  const child = spawn(process.execPath, [BIN, "pack", "-", "-o", "never.gz"], { cwd: files.folder });
  child.stdin.on("error", () => {}).write(text);
  while (readdirSync(files.folder).length === before.length) await sleep(20);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  child.stdin.destroy();
  expect(readdirSync(files.folder)).toEqual(before);
});

describeWith(["script", "bzip2"], "on a terminal", () => {
  it("shows a progress bar with the rate and the time left, and erases it", () => {
    files.save("long.bz2", Buffer.concat(Array(50).fill(packers.bzip2(text))));
    const { out } = sh(`script -qc '"$NODE" "$BIN" count -j 1 long.bz2' /dev/null`);
    expect(out).toMatch(/long\.bz2 +\[[#-]{20}\] +\d+% .*B\/s +\d\d:\d\d left/);
    expect(out.endsWith("\r\x1b[K3000000\r\n")).toBe(true);
  });
});
