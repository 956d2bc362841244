import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

/** One line of a suite's table. */
export interface Row {
  work: string;
  ours: string;
  peer?: string;
  theirs?: string;
  result?: string;
  /** The peer's time over ours, if the row compares times. */
  ratio?: number;
  target?: string;
}

/** The default export of each file in `suites/`. */
export type Suite = () => AsyncIterable<Row>;

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

/** A word that bash reads as it stands. */
export const quote = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

const script = (relative: string): string =>
  `${quote(process.execPath)} ${quote(fileURLToPath(new URL(relative, import.meta.url)))}`;

/** The command line of the built `xio`. */
export const XIO: string = script("../../../packages/cli/bin/xio.js");

/** The command line of a script in `programs/`. They are JavaScript, so that no loader is timed. */
export const program = (name: string): string => script(`../programs/${name}.mjs`);

/** What a bash command line prints. Rejects if it fails. */
export async function shell(line: string): Promise<string> {
  const child = spawn("bash", ["-o", "pipefail", "-c", line], { stdio: ["ignore", "pipe", "inherit"] });
  const chunks: Buffer[] = [];
  child.stdout.on("data", (chunk: Buffer) => chunks.push(chunk));
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${line} ended with status ${status}`);
  return Buffer.concat(chunks).toString();
}

/** The best time in seconds of each contender, over rounds in which they take turns. */
export async function bestSeconds(contenders: (() => unknown)[], rounds = ROUNDS): Promise<number[]> {
  const best = contenders.map(() => Number.POSITIVE_INFINITY);
  for (let round = 0; round < rounds; round++) {
    for (const [i, contender] of contenders.entries()) {
      const started = performance.now();
      await contender();
      best[i] = Math.min(best[i], (performance.now() - started) / 1000);
    }
  }
  return best;
}

/** The row for two times in seconds. */
export function ratioRow(work: string, ours: number, peer: string, theirs: number, target?: string): Row {
  const [a, b] = [ours, theirs].map((seconds) => `${seconds.toFixed(2)} s`);
  const ratio = theirs / ours;
  return { work, ours: a, peer, theirs: b, result: `${ratio.toFixed(2)}x`, ratio, target };
}

export interface Peer {
  name: string;
  line: string;
  target?: string;
  /** Times a peer that is known to be slow only once. */
  slow?: boolean;
}

/** Times whole processes, after checking that each peer prints what ours does. */
export async function* race(work: string, ours: string, peers: Peer[]): AsyncGenerator<Row> {
  const expected = await shell(`${ours} | cksum`);
  const timed = (line: string) => (): Promise<string> => shell(`${line} > /dev/null`);
  for (const { name, line, target, slow } of peers) {
    if ((await shell(`${line} | cksum`)) !== expected)
      throw new Error(`${name} prints something else for ${work}`);
    const [a, b] = await bestSeconds([timed(ours), timed(line)], slow ? 1 : ROUNDS);
    yield ratioRow(work, a, name, b, target);
  }
}

/** The peak resident memory in MB of a command whose output goes to `reader`. */
export async function peakMegabytes(line: string, reader = "cat"): Promise<number> {
  const report = await shell(
    `{ /usr/bin/time -f %M -o /dev/fd/3 ${line} | { ${reader}; } > /dev/null; } 3>&1 | cat`,
  );
  return Math.round(Number(report) / 1024);
}
