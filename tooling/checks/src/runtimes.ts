// Tries each way of installing on each runtime: every package alone, and `@x/io` from tarballs and from a git URL.
// Arguments pick runtimes.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fetchRuntime, RUNTIMES, type Runtime } from "./fetch-runtime";
import { tryCommand, tryLibrary, tryViewer, writeSample } from "./main-job";
import { cloneWorkingTree, installInto, tarballOf } from "./projects";
import { quoted } from "./shell";
import { tryAlone } from "./single-package";
import { publicPackages, ROOT, withSiblings } from "./workspace";

const folder = mkdtempSync(path.join(tmpdir(), "xio-runtimes-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const sample = writeSample(folder);
const clone = path.join(folder, "clone");
const projectOf = (name: string): string => path.join(folder, `only-${name}`);

async function tryEverything(project: string, { start }: Runtime): Promise<void> {
  const xio = `${start} ${quoted(realpathSync(path.join(project, "node_modules/.bin/xio")))}`;
  let isThreaded = false;
  for (const file of Object.values(sample.files)) {
    for (const loader of ["import", "require"] as const) {
      if (await tryLibrary(project, { runtime: start, loader }, file, sample)) isThreaded = true;
    }
    await tryCommand(project, xio, file, sample);
  }
  await tryViewer(project, xio, sample.files.gzip);
  if (!isThreaded) throw new Error("No thread took part");
}

async function tryGitUrl(runtime: Runtime): Promise<void> {
  const project = path.join(folder, `${runtime.name}-git`);
  await installInto(project, [`git+file://${clone}`], runtime.env);
  await tryEverything(project, runtime);
}

async function report(what: string, trial: () => Promise<unknown>): Promise<void> {
  try {
    await trial();
    console.log(`${what}: works`);
  } catch (error) {
    console.log(`${what}: FAILS\n${(error as Error).message.slice(0, 3000)}`);
    process.exitCode = 1;
  }
}

await cloneWorkingTree(clone);
for (const { name } of publicPackages()) {
  const tarballs = withSiblings(name).map((found) => tarballOf(ROOT, found));
  await installInto(projectOf(name), tarballs);
}
for (const wanted of process.argv.length > 2 ? process.argv.slice(2) : RUNTIMES) {
  const runtime = await fetchRuntime(wanted, folder);
  for (const found of publicPackages().filter(({ name }) => name !== "io")) {
    await report(`${runtime.name}, @x/${found.name} alone`, () =>
      tryAlone(found, projectOf(found.name), runtime.start, sample),
    );
  }
  await report(`${runtime.name}, @x/io from tarballs`, () => tryEverything(projectOf("io"), runtime));
  await report(`${runtime.name}, @x/io from a git URL`, () => tryGitUrl(runtime));
}
