import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { serveBytes } from "@x/harness/http-server";
import { startRedis } from "@x/harness/redis";
import { open } from "@x/records";
import { corpus, packed, repeated } from "../corpus";
import { program, quote, ROUNDS, type Row, ratioRow, shell } from "../measure";

const MANY_SPLITS = 10_000;

/** The best seconds of each way to call, as the program itself times them. All must give the same total. */
async function timeCalls(file: string, ways: string[], rounds = ROUNDS): Promise<number[]> {
  const best = ways.map(() => Number.POSITIVE_INFINITY);
  const totals = new Set<string>();
  for (let round = 0; round < rounds; round++) {
    for (const [i, way] of ways.entries()) {
      const [total, seconds] = (await shell(`${program("scale")} ${quote(file)} ${way}`)).split(" ");
      totals.add(total);
      best[i] = Math.min(best[i], Number(seconds));
    }
  }
  if (totals.size > 1) throw new Error(`The totals differ: ${[...totals].join(", ")}`);
  return best;
}

/** What a worker fetches for one split of 64 MiB from the middle of a remote file, its opening included. */
async function* fetchedPerSplit(file: string): AsyncGenerator<Row> {
  await using server = await serveBytes(readFileSync(await repeated(file, 5)), () => ({ latency: 40 }));
  await using planned = await open(server.url);
  const [, split] = await planned.splits({ size: 2 ** 26 });
  for (const mebibytes of [1, 8]) {
    const [sent, requests] = [server.stats.sent, server.requests.length];
    await using remote = await open(server.url, { threads: 1, cache: { maxRequest: mebibytes * 2 ** 20 } });
    await remote.count({ split });
    const ours = `${((server.stats.sent - sent) / 1e6).toFixed(1)} MB in ${server.requests.length - requests} requests`;
    yield { work: `fetched for a bzip2 split of 64 MiB, requests of up to ${mebibytes} MiB`, ours };
  }
}

export default async function* scale(): AsyncIterable<Row> {
  const decoded = statSync(await corpus("json")).size;
  const bgzf = await packed("json", "bgz", "bgzip");
  const bzip2 = await packed("json", "bz2", "lbzip2");
  yield* fetchedPerSplit(bzip2);
  const redis = await startRedis();
  const { port } = redis.connection;
  const script = new URL("../../programs/scale-worker.mjs", import.meta.url);
  const workers = [1, 2].map(() => fork(script, [String(port)], { execArgv: [] }));
  const exits = workers.map((worker) => once(worker, "exit"));
  try {
    const died = Promise.race(exits).then(() => Promise.reject(new Error("A worker ended")));
    await Promise.race([Promise.all(workers.map((worker) => once(worker, "message"))), died]);
    for (const [name, file] of Object.entries({ BGZF: bgzf, bzip2 })) {
      const [one, two, queued] = await timeCalls(file, ["threads 1", "threads 2", `port ${port}`]);
      const rates = [decoded, statSync(file).size].map((bytes) => (bytes / one / 1e6).toFixed(1));
      yield {
        work: `JSON.parse, ${name}, one thread`,
        ours: `${rates[0]} MB/s decoded, ${rates[1]} MB/s stored`,
      };
      yield ratioRow(`JSON.parse, ${name}, two threads`, two, "one thread", one, "1.5x, aim 1.9x");
      yield ratioRow(`JSON.parse, ${name}, two BullMQ workers`, queued, "two threads", two, "0.8x");
    }
    const [one, two] = await timeCalls(await repeated(bgzf, 5), ["threads 1", "threads 2"]);
    yield ratioRow("JSON.parse, 800 MB in BGZF, two threads", two, "one thread", one, "1.5x, aim 1.9x");
    for (const [name, way] of Object.entries({
      "two threads": "threads 2",
      "two BullMQ workers": `port ${port}`,
    })) {
      const [seconds] = await timeCalls(bgzf, [`${way} ${MANY_SPLITS}`]);
      const each = ((seconds / MANY_SPLITS) * 1000).toFixed(3);
      yield { work: `overhead at 10,000 splits, ${name}`, ours: `${each} ms a split` };
    }
  } finally {
    for (const worker of workers) if (worker.connected) worker.disconnect();
    await Promise.all(exits);
    await redis.close();
  }
}
