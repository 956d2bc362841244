// The main job, tried on an installed `@x/io`: count, lines and splits, by library and by command.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { cpSync, writeFileSync } from "node:fs";
import path from "node:path";
import { tool } from "@x/harness/programs";
import { quoted, shell } from "./shell";

/** Enough for the decoders to start threads. */
export const LINES = 200_000;

export interface Sample {
  files: { plain: string; gzip: string; bzip2: string };
  digest: string;
}

export function writeSample(folder: string): Sample {
  const line = (_: unknown, i: number): string =>
    `${i} é ${createHash("md5").update(String(i)).digest("hex")}\n`;
  const text = Array.from({ length: LINES }, line).join("");
  const plain = path.join(folder, "sample.txt");
  writeFileSync(plain, text);
  tool("gzip", ["-1k", plain]);
  tool("bzip2", ["-1k", plain]);
  const digest = createHash("sha256").update(text).digest("hex");
  return { files: { plain, gzip: `${plain}.gz`, bzip2: `${plain}.bz2` }, digest };
}

/** Rejects unless the library reads `file` rightly. Gives whether a thread took part in decoding. */
export async function tryLibrary(
  project: string,
  { runtime, loader }: { runtime: string; loader: "import" | "require" },
  file: string,
  { digest }: Sample,
): Promise<boolean> {
  cpSync(new URL("../programs", import.meta.url), project, { recursive: true });
  const printed = await shell(project, `${runtime} main-job.cjs ${loader} ${quoted(file)}`, {
    timeout: 120_000,
  });
  const { isThreaded, ...found } = JSON.parse(printed);
  assert.deepEqual(found, { count: LINES, whole: digest, inSplits: digest, mapped: LINES });
  return isThreaded;
}

/** Rejects unless the command that `xio` starts reads `file` rightly. */
export async function tryCommand(
  project: string,
  xio: string,
  file: string,
  { digest }: Sample,
): Promise<void> {
  const run = (script: string): Promise<string> =>
    shell(project, `set -eo pipefail; ${script}`, { timeout: 120_000 });
  const name = quoted(file);
  const counts = `${xio} count -j 2 ${name}; cat ${name} | ${xio} count -; ${xio} count <(cat ${name})`;
  assert.equal(await run(counts), `${LINES}\n`.repeat(3));
  const splits = (await run(`${xio} splits -n 3 ${name}`)).trimEnd().split("\n");
  assert.equal(splits.length, 3);
  for (const parts of [[""], splits.map((split) => `--split ${quoted(split)}`)]) {
    const lines = await run(parts.map((part) => `${xio} lines -j 2 ${part} ${name} | cat`).join("; "));
    assert.equal(createHash("sha256").update(lines).digest("hex"), digest);
  }
}

/** Rejects unless `xio view` serves its page. */
export async function tryViewer(project: string, xio: string, file: string): Promise<void> {
  const fetchPage = "fetch(process.argv[1]).then((answer) => answer.text()).then(console.log)";
  const script = `${xio} view --port 0 ${quoted(file)} | {
    read -r said; ${quoted(process.execPath)} -e ${quoted(fetchPage)} "$(grep -o 'http://[^ ]*' <<< "$said")"; }`;
  await shell(project, script, { until: /<html data-has-input/, timeout: 120_000 });
}
