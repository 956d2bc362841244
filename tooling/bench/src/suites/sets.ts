import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { serveBucket } from "@x/harness/bucket";
import { serveBytes } from "@x/harness/http-server";
import { corpus, smallGzipFiles } from "../corpus";
import { bestSeconds, peakMegabytes, quote, type Row, race, ratioRow, shell, XIO } from "../measure";

const OBJECTS = 1000;
const LATENCY_MS = 20;

async function* smallObjects(): AsyncGenerator<Row> {
  const keys = Array.from({ length: OBJECTS }, (_, i) => `p/${OBJECTS + i}.gz`);
  await using bucket = await serveBucket(
    keys.map((key) => [key, gzipSync(`${key}\n`.repeat(50))] as const),
    { latency: LATENCY_MS },
  );
  const env = { PATH: process.env.PATH, ...bucket.variables };
  async function ours(): Promise<void> {
    const { stdout } = await promisify(execFile)("bash", ["-c", `${XIO} count ${bucket.url}/p/`], { env });
    if (Number(stdout) !== 50 * OBJECTS) throw new Error(`xio counts ${stdout}`);
  }
  async function oneAfterAnother(): Promise<void> {
    for (const key of keys) await (await fetch(`${bucket.endpoint}/bucket/${key}`)).arrayBuffer();
  }
  const [[a], [b]] = [await bestSeconds([ours]), await bestSeconds([oneAfterAnother], 1)];
  yield ratioRow("1,000 small objects, 20 ms away", a, "one request after another", b, "8x, aim 25x");
}

async function* smallFiles(): AsyncGenerator<Row> {
  const shards = quote(await smallGzipFiles());
  const peers = [{ name: "zcat * \\| wc -l", line: `zcat ${shards}/* | wc -l`, target: "1.3x, aim 3x" }];
  yield* race("count of 2,000 gzip files of 80 KB", `${XIO} count ${shards}`, peers);
  const peak = await peakMegabytes(`${XIO} lines -j 2 ${shards}`, "sleep 3; cat");
  yield { work: "their lines behind a slow reader, peak memory", ours: `${peak} MB`, target: "under 250 MB" };
}

async function* zips(plain: string, folder: string): AsyncGenerator<Row> {
  const zip = path.join(folder, "large.zip");
  await shell(`zip -qj ${quote(zip)} ${plain}`);
  yield* race("one large zip member", `${XIO} cat ${quote(zip)}`, [
    { name: "unzip -p", line: `unzip -p ${quote(zip)}`, target: "2x, aim 4x" },
  ]);
  await shell(`cd ${quote(folder)} && seq 1000 > small.csv && zip -q large.zip small.csv`);
  await using server = await serveBytes(readFileSync(zip));
  await shell(
    `${XIO} cat --include small.csv ${server.url} | cmp - ${quote(path.join(folder, "small.csv"))}`,
  );
  yield {
    work: "fetched for one small member of a remote zip",
    ours: `${Math.round(server.stats.sent / 1024)} KiB`,
    target: "under 1 MiB",
  };
}

async function* manyFiles(folder: string): AsyncGenerator<Row> {
  for (const count of [10_000, 100_000]) {
    const set = path.join(folder, `${count}`);
    for (let i = 0; i < count; i++) {
      const below = path.join(set, `${Math.floor(i / 1000)}`);
      if (i % 1000 === 0) mkdirSync(below, { recursive: true });
      writeFileSync(path.join(below, `${i}.gz`), gzipSync(`line ${i}\n`.repeat(20)));
    }
    await shell(`cd ${quote(set)} && zip -qr ../${count}.zip .`);
    for (const [kind, input] of Object.entries({ "gzip files": set, "members of a zip": `${set}.zip` })) {
      const line = `${XIO} count ${quote(input)}`;
      const [seconds] = await bestSeconds([() => shell(`test $(${line}) = ${20 * count}`)], 1);
      yield {
        work: `count of ${count.toLocaleString("en")} tiny ${kind}`,
        ours: `${seconds.toFixed(1)} s, ${await peakMegabytes(line)} MB`,
      };
    }
  }
}

export default async function* (): AsyncGenerator<Row> {
  const plain = quote(await corpus("prose"));
  const folder = mkdtempSync(path.join(tmpdir(), "xio-bench-sets-"));
  try {
    yield* smallObjects();
    yield* smallFiles();
    yield* zips(plain, folder);
    yield* manyFiles(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
