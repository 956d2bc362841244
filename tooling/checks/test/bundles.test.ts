import { gzipSync } from "node:zlib";
import { scratch } from "@x/harness";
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

/** Each gives the minified code for browsers, and the modules that have a part in it. */
const BUNDLERS = {
  async esbuild(entry) {
    const { outputFiles, metafile } = await esbuild.build({
      entryPoints: [entry],
      bundle: true,
      minify: true,
      format: "esm",
      platform: "browser",
      metafile: true,
      logLevel: "error",
      write: false,
    });
    const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
    const modules = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([name]) => name);
    return { files: outputFiles.map(({ text }) => text), modules };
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
    return { files: output.map(({ code }) => code), modules };
  },
};

describe.each(Object.keys(BUNDLERS))("bundled for browsers by %s", (bundler) => {
  const bundle = (name) =>
    BUNDLERS[bundler](
      project.save(`${name}.js`, `import { ${name} } from "@x/io"; globalThis.used = ${name};`),
    );

  it("open is at most 200,000 bytes gzipped, and needs nothing of Node", async () => {
    const { files, modules } = await bundle("open");
    expect(modules.join()).toContain("codec/dist/browser");
    expect(modules.filter((name) => /browser-external|^node:/.test(name))).toEqual([]);
    expect(files.join("").match(/["'`]node:\w+/g)).toBeNull();
    expect(gzipSync(files.join("")).length).toBeLessThanOrEqual(200_000);
  });

  it.each(["Ring", "ByteRing"])("%s brings only the ring", async (name) => {
    const { files, modules } = await bundle(name);
    const libraries = modules.filter((module) => !module.endsWith(`/${name}.js`));
    expect(libraries).toEqual([expect.stringContaining("packages/ring/dist/")]);
    expect(files).toHaveLength(1);
  });
});
