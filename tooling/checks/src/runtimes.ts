// Installs `@x/io` from the tarballs and tries the main job on each runtime. Arguments pick runtimes.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { tryCommand, tryLibrary, tryViewer, writeSample } from "./main-job";
import { installInto, tarballOf } from "./projects";
import { quoted, shell } from "./shell";
import { ROOT, withSiblings } from "./workspace";

const RUNTIMES = ["node@20", "node@22", "node@24", "bun", "deno"];

async function tryRuntime(name: string): Promise<void> {
  const isDeno = name.startsWith("deno");
  const locate = `npx --yes ${quoted(name)} ${isDeno ? "eval" : "-e"} 'console.log(process.execPath)'`;
  const program = quoted((await shell(project, locate)).trim());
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
