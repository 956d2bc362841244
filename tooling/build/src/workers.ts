// The code that the pool's threads run is bundled into strings, so that a thread starts without a file
// to find or serve.
import { writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { sourcesEndingWith } from "./sources";

const WORKER_SUFFIX = ".worker.ts";

/** `contents` and all that it imports, as statements without an import or an export. */
async function bundle(contents: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: "." },
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
    logOverride: { "ignored-bare-import": "silent" },
  });
  return outputFiles[0].text;
}

const specifierOf = (file: string): string => JSON.stringify(path.resolve(file));

function writeString(file: string, text: string): void {
  writeFileSync(file, `export default ${JSON.stringify(text)} as string;\n`);
}

/** A job script: the source of a function that returns the exports of all the files, by their names. */
export async function jobScript(files: string[]): Promise<string> {
  const imports = files.map((file, i) => `import * as jobs${i} from ${specifierOf(file)};`);
  const gathering = files.map((_, i) => `Object.assign(jobs, jobs${i});`);
  const code = await bundle([...imports, ...gathering].join("\n"));
  return `function(){"use strict";const jobs={};${code}return jobs}`;
}

/**
 * Writes `src/jobs.generated.ts`, the job script of the package's `*.job.ts` files, and for each
 * `NAME.worker.ts` a `NAME.generated.ts` with a script that calls its `serve`. Files named `pack.job.ts`
 * make `src/pack-jobs.generated.ts` instead, so that a program that only reads carries none of them.
 */
export async function generateWorkers(): Promise<void> {
  const jobs = sourcesEndingWith(".job.ts");
  const packing = jobs.filter((file) => path.basename(file) === "pack.job.ts");
  const others = jobs.filter((file) => !packing.includes(file));
  if (others.length > 0) writeString("src/jobs.generated.ts", await jobScript(others));
  if (packing.length > 0) writeString("src/pack-jobs.generated.ts", await jobScript(packing));
  for (const entry of sourcesEndingWith(WORKER_SUFFIX)) {
    const script = await bundle(`import { serve } from ${specifierOf(entry)}; serve();`);
    writeString(entry.replace(WORKER_SUFFIX, ".generated.ts"), `(function(){"use strict";${script}})();`);
  }
}
