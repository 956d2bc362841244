// Inputs that could be counted as lines although they hold none.
import { readFileSync } from "node:fs";
import zlib from "node:zlib";
import { openSource, readVectored, seekableChannel, sourceWindow } from "@x/channel";
import { compress, readBlocks } from "@x/codec";
import { collect, describeWith, expectBytes, Seeded, scratch, tool } from "@x/harness";
import { serveBytes } from "@x/harness/http-server";
import { packers } from "@x/harness/packers";
import { cached } from "@x/slice-cache";
import { describe, expect, it, vi } from "vitest";
import { open, verifyFile } from "../src/index";
import { withFile } from "./reading";

const files = scratch();
const random = new Seeded(2);
const SEQ = Buffer.from(Array.from({ length: 100_000 }, (_, i) => `${i + 1}\n`).join(""));
const latin1 = (text) => Buffer.from(text, "latin1");
const LFS = `version https://git-lfs.github.com/spec/v1\noid sha256:${"ab".repeat(32)}\nsize 99\n`;
const HTML = "\n<!DOCTYPE html>\n<html><title>404</title></html>\n";
const XML = '<?xml version="1.0"?>\n<feed/>\n';

/** Every way of reading records, and of asking about them. */
const READS = [
  (file) => file.count(),
  (file) => file.count({ split: { part: 2, of: 2 } }),
  (file) => collect(file.records({ limit: 1 })),
  (file) => file.tail(1, { invalid: "replace" }),
  (file) => collect(file.lookup("")),
  (file) => file.countMatches("1"),
  (file) => file.info(),
];

async function expectRefused(location, code, message) {
  for (const read of READS) {
    await expect(withFile(location, read), String(read)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  }
}

async function counted(location, options = {}) {
  const warnings = [];
  const opening = { ...options, onWarning: (message) => warnings.push(message) };
  const count = await withFile(location, (file) => file.count(options), opening);
  return { count, warnings };
}

const bytesOf = (location) => withFile(location, async (file) => Buffer.concat(await collect(file.bytes())));

describeWith(
  ["xz", "lz4", "zstd", "bzip2", "bgzip", "tar", "iconv"],
  "a file that is not what it seems",
  () => {
    it("is decoded if it is Brotli", async () => {
      const path = files.save("seq.br", zlib.brotliCompressSync(SEQ, { params: { 1: 4 } }));
      expect(await counted(path)).toEqual({ count: 100_000, warnings: [] });
      expect(await verifyFile(path)).toMatchObject({ format: "brotli", checksums: "none" });
    });

    describe("is refused by name", () => {
      it.each(["-0", "-4", "-9", "--lzma1=dict=3MiB,lc=0,pb=0"])("as lzma %s", (preset) =>
        expectRefused(tool("xz", ["-F", "lzma", preset], SEQ), "ERR_UNSUPPORTED", /lzma/),
      );

      it.each([
        ["Avro", `Obj\x01\x04\x16avro.schema${'{"type":"record"}'.repeat(99)}`],
        ["ORC", "ORC\x11\0\0\n\x06\x12\x04\x08\x05P\0"],
        ["Arrow", "ARROW1\0\0\xff\xff\xff\xff"],
        ["Arrow", "\xff\xff\xff\xff\x78\0\0\0"],
        ["SequenceFile", "SEQ\x06\x19org.apache.hadoop.io.Text"],
        ["S2", "\xff\x06\0\0S2sTwO"],
        ["mozlz4", "mozLz40\0"],
        ["xerial", "\x82SNAPPY\0\0\0\0\x01"],
        ["lz4-java", "LZ4Block\x26\x10\x20\0\0"],
      ])("as %s, whatever its extension", async (name, magic) => {
        const bytes = Buffer.concat([latin1(magic), SEQ]);
        for (const ending of ["", ".snappy", ".lz4", ".gz", ".br"]) {
          const path = files.save(`foreign${ending}`, bytes);
          await expectRefused(path, "ERR_UNSUPPORTED", name);
          await expect(verifyFile(path)).rejects.toThrow(name);
        }
        expectBytes(await bytesOf(bytes), bytes);
        await expectRefused(zlib.gzipSync(bytes), "ERR_UNSUPPORTED", name);
        expect(await verifyFile(zlib.gzipSync(bytes))).toMatchObject({ checksums: "all", warnings: [] });
      });

      it.each(["gzip", "bgzf", "bzip2", "xz", "zstd", "lz4"])(
        "as %s inside gzip, with a way to read it",
        async (inner) => {
          const once = packers[inner](SEQ);
          const twice = zlib.gzipSync(once);
          await expectRefused(
            twice,
            "ERR_UNSUPPORTED",
            `twice: inside the gzip data is ${inner}; .*file.bytes`,
          );
          await expect(verifyFile(twice)).rejects.toThrow(/twice/);
          expectBytes(await bytesOf(twice), once);
          expect(await withFile(twice, (file) => counted(file.bytes()))).toEqual({
            count: 100_000,
            warnings: [],
          });
        },
      );

      it.each([
        ["Git LFS pointer", LFS],
        ["HTML page", HTML],
        ["XML page", XML],
        ["zeros", "\0".repeat(5000)],
      ])("as a %s under the name of a compressed file", async (what, content) => {
        for (const ending of ["gz", "ZST", "bz2", "xz", "lz4", "snappy", "br", "zip"]) {
          const path = files.save(`data.csv.${ending}`, content);
          await expectRefused(path, "ERR_CORRUPT", what);
          await expect(verifyFile(path)).rejects.toThrow(what);
          expect((await counted(path, { format: "plain" })).warnings).toEqual([]);
        }
        expect(String(await bytesOf(files.path("data.csv.gz")))).toBe(content);
      });

      it("as the wrong kind of page for its name", async () => {
        await expectRefused(files.save("dump.xml.bz2", HTML), "ERR_CORRUPT", "HTML page");
        const refusal = '<?xml version="1.0"?>\n<Error><Code>AccessDenied</Code></Error>';
        await expectRefused(files.save("dump.xml.gz", refusal), "ERR_CORRUPT", "XML page");
      });
    });

    describe("is read with a warning", () => {
      it.each([
        ["empty.gz", "", 0],
        ["empty.snappy", "", 0],
        ["decoded.txt.gz", "a\nb\n", 2],
        ["decoded.txt.lz4", "a\nb\n", 2],
        ["decoded.txt.br", "a\nb\n", 2],
        ["page.html.gz", HTML, 3],
        ["feed.xml.gz", XML, 2],
        ["triples.nt.gz", "<http://a> <http://b> <http://c> .\n", 1],
      ])("if it is only named %s", async (name, content, count) => {
        const path = files.save(name, content);
        expect(await counted(path)).toEqual({ count, warnings: [expect.stringMatching(/^it is named as/)] });
      });

      it.each([
        ["brotli", () => zlib.brotliCompressSync(SEQ, { params: { 1: 4 } })],
        ["deflate", () => zlib.deflateRawSync(SEQ)],
        ["zlib", () => zlib.deflateSync(SEQ, { windowBits: 9 })],
        ["snappy-hadoop", () => compress(SEQ, { format: "snappy-hadoop" })],
        ["lz4-hadoop", () => compress(SEQ, { format: "lz4-hadoop" })],
      ])("if it is %s without a name, which is suggested", async (format, pack) => {
        const bytes = await pack();
        const warning = expect.stringMatching(`binary or compressed.*format: "${format}"`);
        expect((await counted(bytes)).warnings).toEqual([warning]);
        const onWarning = vi.fn();
        await verifyFile(bytes, { onWarning });
        expect(onWarning.mock.calls).toEqual([[warning]]);
        expect(await counted(bytes, { format })).toEqual({ count: 100_000, warnings: [] });
      });

      it("if it is any other binary data, plain or compressed", async () => {
        const numbers = Buffer.from(Float64Array.from({ length: 999 }, (_, i) => i / 7).buffer);
        const noise = [200, 5000].map((length) => Buffer.concat([latin1("??"), random.bytes(length)]));
        for (const bytes of [
          numbers,
          ...noise,
          readFileSync(process.execPath).subarray(0, 9999),
          Buffer.alloc(9999),
          Buffer.from(Int32Array.from({ length: 999 }, (_, i) => i % 4).buffer),
        ]) {
          for (const stored of [bytes, zlib.gzipSync(bytes)])
            expect((await counted(stored)).warnings).toEqual([expect.stringMatching(/binary|zeros/)]);
          for (const stated of [{ delimiter: "\0" }, { encoding: "latin1" }, { format: "plain" }])
            expect((await counted(bytes, stated)).warnings).toEqual([]);
        }
      });

      it("if it is a tar archive, or a pointer under any name", async () => {
        files.save("member.txt", "a\n");
        const tar = zlib.gzipSync(tool("tar", ["c", "-C", files.folder, "member.txt"]));
        expect((await counted(tar)).warnings).toEqual([expect.stringContaining("tar archive")]);
        expect((await counted(files.save("a.csv", LFS))).warnings).toEqual([
          expect.stringContaining("git lfs pull"),
        ]);
      });

      it("once for all reads of a file, and by default as the process's warning", async () => {
        const emitted = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
        const path = files.save("once.gz", "a\nb\n");
        await withFile(path, (file) => Promise.all(READS.map((read) => read(file))));
        expect(emitted.mock.calls).toEqual([[expect.stringContaining(`xio: ${path}: it is named as gzip`)]]);
        emitted.mockRestore();
      });
    });

    it.each([
      "SEQUENCE\tlength\nA\t1\n",
      "ORCID,name\n1,Zo\xeb\n",
      "ORCID\0x\nb\0\n",
      "Obj\x01a\nObj\x01b\n",
      "LZ4Block is a class\nof lz4-java\n",
      "x\x01caf\xe9\x01b\ny\n",
      "a\x01b\x02c\x03d\x04e\nf\x01g\n",
      "caf\xe9\x01b\x02c\x03d\x04e\x05f\nf\x01g\n",
      "8=FIX.4.2\x019=5\x01\n8=FIX\x01\n",
      "a\x1fb\x1ec\x1dd\n\x1c\n",
      "\x1b[31mred\x1b[0m\x07 N\bNA\bA\x0f\na\0b\n",
      "\x95\xaa\x8a\x84\n\x83\x5c\x95\x5c\n",
      "caf\xe9\0na\xefve\0\nb\n",
    ])("is text if it is %j", async (text) => {
      for (const times of [1, 500])
        expect(await counted(latin1(text.repeat(times)))).toEqual({ count: 2 * times, warnings: [] });
    });

    it.each([
      ["seq.gz", "gzip", SEQ],
      ["feed.gz", "gzip", Buffer.from(XML)],
      ["hive.br", "br", latin1("a\x01b\n".repeat(99))],
    ])("is plain if it is %s, and its Content-Encoding has decoded it", async (name, coding, text) => {
      const body = coding === "br" ? zlib.brotliCompressSync(text) : zlib.gzipSync(text);
      const headers = { "content-encoding": coding };
      await using server = await serveBytes(body, () => ({ status: 200, body, headers }));
      const count = text.filter((byte) => byte === 0x0a).length;
      expect(await counted(`${server.origin}/${name}`)).toEqual({ count, warnings: [] });
    });

    it("is judged by its whole head, though a pipe gives a line of text first", async () => {
      async function* pipe() {
        yield Buffer.from("a title\n");
        yield random.bytes(5000);
      }
      expect((await counted(ReadableStream.from(pipe()))).warnings).toEqual([
        expect.stringContaining("binary"),
      ]);
    });

    it.each(["UTF-32LE", "UTF-32BE"])("is refused as %s without a byte-order mark", async (encoding) => {
      const bytes = tool("iconv", ["-f", "UTF-8", "-t", encoding], Buffer.from("Zoë\n分割\n"));
      await expect(counted(bytes)).rejects.toThrow("UTF-32");
    });

    it("gives the bytes of a .br that is a pointer", async () => {
      expectBytes(await bytesOf(files.save("pointer.br", LFS)), Buffer.from(LFS));
    });

    it("is refused again and again by an onWarning that throws", async () => {
      const onWarning = (message) => {
        throw new Error(message);
      };
      await using file = await open(files.save("strict.gz", "a\n"), { onWarning });
      for (const _ of [1, 2]) await expect(file.count()).rejects.toThrow("named as gzip");
    });

    it("says that LZ4 may need a dictionary", async () => {
      const stored = tool("lz4", ["-q", "-D", files.save("dictionary", SEQ.subarray(0, 9999))], SEQ);
      await expect(counted(stored)).rejects.toThrow(/needs a dictionary/);
    });
  },
);

describe("an open file where a source is meant", () => {
  it.each([SEQ, zlib.gzipSync(SEQ)])(
    "is opened as all its decoded bytes, and closed with the result",
    async (stored) => {
      const outer = await open(stored);
      expect(await counted(outer)).toEqual({ count: 100_000, warnings: [] });
      await expect(outer.count()).rejects.toMatchObject({ code: "ERR_CLOSED" });
      await using source = await openSource(await open(stored));
      expect(source.size).toBe(SEQ.length);
    },
  );

  it("is refused by what can't wait for its size", async () => {
    await using file = await open(zlib.gzipSync(SEQ));
    for (const use of [
      seekableChannel,
      cached,
      readBlocks,
      (it) => sourceWindow(it, 0),
      (it) => readVectored(it, []),
    ])
      await expect(async () => use(file)).rejects.toThrow(/file\.source\(\)/);
  });
});
