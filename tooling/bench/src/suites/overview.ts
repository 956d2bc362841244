// The figures of docs/performance.md: each kind of work once, against the fastest tool that people use for it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { corpus, largeCorpus, packed, packedFile, smallGzipFiles } from "../corpus";
import { program, quote, type Row, race, XIO } from "../measure";
import { parse, quotedTable } from "./parsing";
import { keysAndDump } from "./search";
import { XZ_COMMAND } from "./xz";

const NAMES = { prose: "prose", json: "JSON lines" } as const;

const against = (work: string, ours: string, name: string, line: string, slow = false): AsyncGenerator<Row> =>
  race(work, ours, [{ name: `\`${name}\``, line, slow }]);

const decode = (work: string, file: string, tool: string, slow = false): AsyncGenerator<Row> =>
  against(`Decode ${work}`, `${XIO} cat -j 2 ${quote(file)}`, tool, `${tool} -c ${quote(file)}`, slow);

async function* decoding(): AsyncGenerator<Row> {
  yield* decode("bzip2, 160 MB of prose", await packed("prose", "bz2", "lbzip2 -9"), "lbzip2 -d -n2");
  for (const [format, extension, packer, tool] of [
    ["gzip", "gz", "gzip", "igzip -d"],
    ["zstd", "zst", "zstd -q", "zstd -d"],
    ["BGZF", "bgz", "bgzip", "bgzip -d -@2"],
  ]) {
    for (const kind of ["prose", "json"] as const) {
      const file = await packedFile(await largeCorpus(kind), extension, packer);
      yield* decode(`${format}, 800 MB of ${NAMES[kind]}`, file, tool);
    }
  }
  const members = await packedFile(await largeCorpus("prose"), "members.gz", program("small-members"));
  yield* decode("gzip in members of 2 KB, 800 MB of prose", members, "gzip -d", true);
  yield* decode("xz in blocks, 160 MB of prose", await packed("prose", "xz", XZ_COMMAND), "xz -d -T2");
}

async function* reading(): AsyncGenerator<Row> {
  const [prose, json, table] = [await corpus("prose"), await corpus("json"), await quotedTable()];
  const lines = (reader: string): string => `${program("read-lines")} ${reader} ${quote(prose)}`;
  const rows = (reader: string): string => parse(reader, table, ["Organization Name"]);
  yield* against("`batches()`, 160 MB of prose", lines("batches"), "readline", lines("readline"));
  yield* against(
    "`json()`, 160 MB of JSON lines",
    parse("json", json),
    "readline + JSON.parse",
    parse("readline", json),
  );
  yield* against("`rows()`, 300 MB of quoted CSV", rows("rows"), "uDSV", rows("udsv"));
}

async function* searching(): AsyncGenerator<Row> {
  const [large, shards, gz] = [
    await largeCorpus("prose"),
    await smallGzipFiles(),
    await packed("prose", "gz", "gzip"),
  ].map(quote);
  const [list, dump] = (await keysAndDump()).map(quote);
  const grep = `${XIO} grep -j 2`;
  yield* against(
    "Count 2,000 gzip files of 80 KB",
    `${XIO} count ${shards}`,
    "zcat \\| wc -l",
    `zcat ${shards}/* | wc -l`,
  );
  yield* against("Count 800 MB of plain prose", `${XIO} count ${large}`, "wc -l", `wc -l < ${large}`);
  yield* against(
    "Find a word in gzip, 160 MB of prose",
    `${grep} -F zebra ${gz}`,
    "rg -z",
    `rg -zaNF zebra ${gz}`,
  );
  // GNU grep stops at the first match if it writes to /dev/null.
  yield* against(
    "Find 100,000 keys in gzip, 130 MB of JSON lines",
    `${grep} -F -f ${list} ${dump} | cat`,
    "zcat \\| grep -F -f",
    `zcat ${dump} | grep -F -f ${list} | cat`,
  );
  for (const [work, words] of [
    ["Print a frequent word's lines", "-n -F the"],
    ["Count three rare words, any case", "-c -i 'zymo|quixot|xyloph'"],
  ])
    yield* against(
      `${work}, 800 MB of plain prose`,
      `${grep} ${words} ${large}`,
      "rg",
      `rg -a ${words} ${large}`,
    );
}

/** The `pack` suite checks what is written, and compares its size. */
async function* writing(): AsyncGenerator<Row> {
  const plain = quote(await corpus("prose"));
  const folder = mkdtempSync(path.join(tmpdir(), "xio-bench-overview-"));
  const target = quote(path.join(folder, "packed"));
  try {
    for (const [name, format, tool] of [
      ["BGZF", "bgzf", "bgzip -@2"],
      ["seekable zstd", "zstd", "zstd -T2"],
    ]) {
      const ours = `${XIO} pack -j 2 --force --to ${format} ${plain} -o ${target}`;
      yield* against(`Write ${name}, 160 MB of prose`, ours, tool, `(${tool} < ${plain} > ${target})`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export default async function* (): AsyncGenerator<Row> {
  for (const rows of [decoding, reading, searching, writing]) yield* rows();
}
