import { mkdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { scratch, tool } from "@x/harness";
import * as esbuild from "esbuild";
import * as vite from "vite";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { linkInto } from "../src/projects";

const project = scratch();
beforeAll(async () => {
  linkInto(project.folder);
  await esbuild.transform(""); // Starts its service, which the leak check would blame on a test.
});
afterAll(() => esbuild.stop());

/** Each gives the minified files for browsers, and the modules that have a part in them. */
const BUNDLERS = {
  async esbuild(entry, { splitting = false } = {}) {
    const { outputFiles, metafile } = await esbuild.build({
      entryPoints: [entry],
      bundle: true,
      minify: true,
      format: "esm",
      platform: "browser",
      splitting,
      outdir: project.path("out"),
      metafile: true,
      logLevel: "error",
      write: false,
    });
    const inputs = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.entries(inputs));
    const modules = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([name]) => name);
    return {
      files: outputFiles.map((file) => ({ name: path.basename(file.path), code: file.text })),
      modules,
    };
  },

  async vite(entry) {
    const { output } = await vite.build({
      root: project.folder,
      configFile: false,
      logLevel: "silent",
      build: { write: false, modulePreload: false, rolldownOptions: { input: entry } },
    });
    expect(output.filter(({ type }) => type !== "chunk")).toEqual([]);
    const inputs = output.flatMap(({ modules }) => Object.entries(modules));
    const modules = inputs.filter(([, { renderedLength }]) => renderedLength > 0).map(([name]) => name);
    return { files: output.map(({ fileName, code }) => ({ name: path.basename(fileName), code })), modules };
  },
};

const codeOf = (files) => files.map(({ code }) => code).join("");

/** Runs the program `lines.js` of a split bundle, and gives those of its files that were loaded. */
function loadedOf(files, folder) {
  mkdirSync(project.path(folder));
  project.save(`${folder}/package.json`, '{ "type": "module" }');
  for (const { name, code } of files) project.save(`${folder}/${name}`, `console.log("${name}");${code}`);
  const entry = files.find(({ code }) => code.includes("first line"));
  const printed = String(tool(process.execPath, [project.path(`${folder}/${entry.name}`)])).split("\n");
  expect(printed).toContain("first line");
  return files.filter(({ name }) => printed.includes(name));
}

/** Something of each writer that minifying leaves as it is. */
const WRITERS = /bgzfPack|zstdPack|writing zstd|writing Hadoop|deflating|max_lazy/g;
/** Vite loads at once all that `@x/io` leads to, if any of it is used, even lazily. */
const OPEN_FROM = { esbuild: "@x/io", vite: "@x/records" };

describe.each(Object.keys(BUNDLERS))("bundled for browsers by %s", (bundler) => {
  const bundle = (name) =>
    BUNDLERS[bundler](
      project.save(`${name}.js`, `import { ${name} } from "@x/io"; globalThis.used = ${name};`),
    );

  it("open is at most 200,000 bytes gzipped, holds no writer, and needs nothing of Node", async () => {
    const { files, modules } = await bundle("open");
    expect(modules.join()).toContain("codec/dist/browser");
    expect(modules.filter((name) => /browser-external|^node:/.test(name))).toEqual([]);
    expect(codeOf(files).match(/["'`]node:\w+/g)).toBeNull();
    expect(gzipSync(codeOf(files)).length).toBeLessThanOrEqual(200_000);
    expect(codeOf(files).match(WRITERS)).toBeNull();
  });

  it("compress holds the writers", async () => {
    const { files } = await bundle("compress");
    expect(new Set(codeOf(files).match(WRITERS))).toEqual(new Set(WRITERS.source.split("|")));
  });

  it("with code splitting, reading plain lines loads at most 40,000 bytes gzipped", async () => {
    const program = `import { open } from "${OPEN_FROM[bundler]}";
      open(new Blob(["first line"])).then(async (file) => {
        for await (const line of file.lines()) console.log(line);
        await file.close();
      });`;
    const { files } = await BUNDLERS[bundler](project.save("lines.js", program), { splitting: true });
    const sizes = loadedOf(files, bundler).map(({ code }) => gzipSync(code).length);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(40_000);
  });

  it.each(["Ring", "ByteRing"])("%s brings only the ring", async (name) => {
    const { files, modules } = await bundle(name);
    const libraries = modules.filter((module) => !module.endsWith(`/${name}.js`));
    expect(libraries).toEqual([expect.stringContaining("packages/ring/dist/")]);
    expect(files).toHaveLength(1);
  });
});

it("the command loads zstd's writer only to write zstd", () => {
  const listing = 'process.on("exit", () => console.log(Object.keys(require.cache).join("\\n")))';
  const xio = ["--require", project.save("listing.cjs", listing), project.path("node_modules/.bin/xio")];
  function loadsWriter(...words) {
    const printed = String(tool(process.execPath, [...xio, ...words])).split("\n");
    const scripts = printed.filter((line) => line.includes("dist/command"));
    return scripts.some((script) => readFileSync(script, "utf8").includes("writing zstd"));
  }
  const [plain, packed] = [project.save("plain.txt", "one\n"), project.path("packed.zst")];
  expect(loadsWriter("pack", plain, "-o", packed)).toBe(true);
  expect(loadsWriter("count", packed)).toBe(false);
  expect(loadsWriter("pack", packed, "-o", project.path("packed.gz"))).toBe(false);
});
