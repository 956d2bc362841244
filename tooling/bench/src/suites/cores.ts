// One gzip member, one zstd frame and BGZF on two threads, at a size where start-up does not hide the result.
import { LARGE_KINDS, largeCorpus, packedFile } from "../corpus";
import { peakMegabytes, program, quote, type Row, race, shell, XIO } from "../measure";

const cat = (file: string, threads = 2): string => `${XIO} cat -j ${threads} ${file}`;
const oneThread = (file: string) => ({ name: "xio on one thread", line: cat(file, 1) });

async function* rows(kind: (typeof LARGE_KINDS)[number]): AsyncGenerator<Row> {
  const plain = await largeCorpus(kind);
  const pack = async (extension: string, command: string): Promise<string> =>
    quote(await packedFile(plain, extension, command));
  const [gz, zst, bgz] = [await pack("gz", "gzip"), await pack("zst", "zstd -q"), await pack("bgz", "bgzip")];
  const members = await pack("members.gz", program("small-members"));

  yield* race(`gzip, ${kind}`, cat(gz), [
    { name: "`igzip -d`", line: `igzip -dc ${gz}`, target: "1x" },
    oneThread(gz),
  ]);
  yield* race(`gzip into a pipe, ${kind}`, `${cat(gz)} | cat`, [
    { name: "`igzip -d`", line: `igzip -dc ${gz} | cat`, target: "0.9x" },
  ]);
  yield* race(`gzip in members of 2 KB, ${kind}`, cat(members), [
    { name: "`gzip -d`", line: `gzip -dc ${members}`, target: "2x", slow: true },
  ]);
  yield* race(`zstd, one frame, ${kind}`, cat(zst), [
    { name: "`zstd -d`", line: `zstd -dc ${zst}`, target: "1.2x" },
    oneThread(zst),
  ]);
  yield* race(`BGZF, ${kind}`, cat(bgz), [
    { name: "`bgzip -d -@2`", line: `bgzip -dc -@2 ${bgz}`, target: "1x" },
    oneThread(bgz),
  ]);

  const [first, later] = (await shell(`${program("jumps")} ${gz}`)).split(" ").map(Number);
  yield {
    work: `A later jump in gzip, ${kind}`,
    ours: `${later.toFixed(0)} ms`,
    peer: "the first",
    theirs: `${first.toFixed(0)} ms`,
    result: `${(later / first).toFixed(3)}x the time`,
    target: "at most 0.1x",
  };
  const peaks = [await peakMegabytes(cat(gz), "sleep 1; cat"), await peakMegabytes(cat(zst), "sleep 1; cat")];
  yield { work: `Peak memory, gzip and zstd, ${kind}`, ours: `${peaks.join(" MB, ")} MB`, target: "250 MB" };
}

/** gzip in which threads find no blocks, or only false ones. */
async function* unsearchable(): AsyncGenerator<Row> {
  const plain = await largeCorpus("prose");
  const zlib = (options: string): string =>
    `node -e 'const zlib = require("zlib"); process.stdin.pipe(zlib.createGzip(${options})).pipe(process.stdout)'`;
  for (const [name, file] of [
    ["one huge block", await packedFile(plain, "huge.gz", "igzip -0 -c")],
    [
      "fixed codes",
      await packedFile(plain, "fixed.gz", zlib("{ level: 1, strategy: zlib.constants.Z_FIXED }")),
    ],
    [
      "gzip in stored blocks",
      await packedFile(await packedFile(plain, "gz", "gzip"), "gz", zlib("{ level: 0 }")),
    ],
  ])
    yield* race(`gzip of ${name}`, cat(quote(file)), [{ ...oneThread(quote(file)), target: "0.9x" }]);
}

export default async function* (): AsyncGenerator<Row> {
  yield* unsearchable();
  for (const kind of LARGE_KINDS) yield* rows(kind);
}
