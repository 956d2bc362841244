// Tries a package that was installed with only the siblings that it needs.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { startRedis } from "@x/harness/redis";
import { fencedBlocks, promisedLines } from "./examples";
import { LINES, type Sample, tryCommand } from "./main-job";
import { quoted, shell } from "./shell";
import type { Package } from "./workspace";

const options = { timeout: 120_000 };

/** Each runtime has its own quotes, spaces and line breaks for a value, so only letters and digits are compared. */
const wordsOf = (text: string): string => text.replace(/[^\p{L}\p{N}]+/gu, "");

/** Runs the examples of its README that need no other package, and no server but one that they start. */
async function tryExamples({ folder }: Package, project: string, runtime: string): Promise<void> {
  const isInstalled = ([, name]: RegExpMatchArray): boolean =>
    existsSync(path.join(project, "node_modules", name));
  const examples = fencedBlocks(readFileSync(path.join(folder, "README.md"), "utf8")).filter(
    ({ language, code }) =>
      language === "js" &&
      [...code.matchAll(/ from "(?!node:)(.+)";/g)].every(isInstalled) &&
      !code.includes('("s3://'),
  );
  assert.notEqual(examples.length, 0, "the README has no example to run");
  for (const { line, code } of examples) {
    const own = mkdtempSync(path.join(project, `line-${line}-`));
    writeFileSync(path.join(own, "example.mjs"), code);
    const output = await shell(own, `${runtime} example.mjs`, options);
    const missing = promisedLines(code).filter((promised) => !wordsOf(output).includes(wordsOf(promised)));
    assert.deepEqual(missing, [], `the example on line ${line} lacks ${missing}, and printed:\n${output}`);
  }
}

async function tryQueue(project: string, runtime: string, { files }: Sample): Promise<void> {
  cpSync(new URL("../programs", import.meta.url), project, { recursive: true });
  const redis = await startRedis();
  try {
    const words = [JSON.stringify(redis.connection), files.bzip2].map(quoted).join(" ");
    assert.equal(await shell(project, `${runtime} queued-job.mjs ${words}`, options), `${LINES}\n`);
  } finally {
    await redis.close();
  }
}

/** Rejects unless the package does its job in `project`, when scripts are started with `runtime`. */
export function tryAlone(found: Package, project: string, runtime: string, sample: Sample): Promise<void> {
  if (found.name === "bullmq") return tryQueue(project, runtime, sample);
  if (found.name !== "cli") return tryExamples(found, project, runtime);
  return tryCommand(project, `${runtime} node_modules/@x/cli/bin/xio.js`, sample.files.gzip, sample);
}
