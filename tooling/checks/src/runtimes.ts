// Installs `@x/io` from the tarballs and tries the main job on each runtime. Arguments pick runtimes.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { findProgram } from "@x/harness/programs";
import { tryCommand, tryLibrary, tryViewer, writeSample } from "./main-job";
import { installInto, tarballOf } from "./projects";
import { quoted, shell } from "./shell";
import { ROOT, withSiblings } from "./workspace";

const RUNTIMES = ["node@20", "node@22", "node@24", "bun", "deno"];

/** Fetches a runtime, and gives its path. Bun and Deno are on npm from their makers, and Node is conda-forge's build. */
async function fetchRuntime(name: string): Promise<string> {
  if (!name.startsWith("node@")) {
    const evaluate = name.startsWith("deno") ? "eval" : "-e";
    return (
      await shell(project, `npx --yes ${quoted(name)} ${evaluate} 'console.log(process.execPath)'`)
    ).trim();
  }
  if (!findProgram("micromamba")) throw new Error("Fetching a version of Node needs micromamba on the PATH");
  const folder = path.join(project, name.replace("@", "-"));
  const wanted = quoted(name.replace("node@", "nodejs="));
  await shell(
    project,
    `micromamba create -qy -p ${quoted(folder)} --override-channels -c conda-forge ${wanted}`,
  );
  return path.join(folder, "bin/node");
}

async function tryRuntime(name: string): Promise<void> {
  const isDeno = name.startsWith("deno");
  const program = quoted(await fetchRuntime(name));
  const [version] = /\d+\.\d+\.\d+/.exec(await shell(project, `${program} --version`)) ?? [];
  const runtime = isDeno ? `${program} run --allow-all` : program;
  const xio = `${runtime} node_modules/@x/io/bin/xio.js`;
  let isThreaded = false;
  for (const file of Object.values(sample.files)) {
    for (const loader of ["import", "require"] as const) {
      if (await tryLibrary(project, { runtime, loader }, file, sample)) isThreaded = true;
    }
    await tryCommand(project, xio, file, sample);
  }
  await tryViewer(project, xio, sample.files.gzip);
  if (!isThreaded) throw new Error("No thread took part");
  console.log(`${name.split("@")[0]} ${version}: library, command and threads work`);
}

const project = mkdtempSync(path.join(tmpdir(), "xio-runtimes-"));
process.on("exit", () => rmSync(project, { recursive: true }));
const sample = writeSample(project);
await installInto(
  project,
  withSiblings("io").map((found) => tarballOf(ROOT, found)),
);
for (const name of process.argv.length > 2 ? process.argv.slice(2) : RUNTIMES) {
  await tryRuntime(name).catch((error: Error) => {
    console.log(`${name} fails: ${error.message.slice(0, 3000)}`);
    process.exitCode = 1;
  });
}
