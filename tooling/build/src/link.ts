// Links esbuild's chunks again with Rollup, for Node. esbuild makes a chunk for each set of lazy imports
// that share code, and Node pays for every file at start-up. This also gives the CommonJS build: tsup's
// own goes through Sucrase, which takes a private field for an export of the same name and overwrites that.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import type { OutputOptions, Plugin } from "rollup";
import { IMPORTER, writeCodeCache } from "./code-cache/write";

/** A lazy import of our own code or of Node's can be a `require`. Others may be ESM only, and go to `importer`. */
const lazyRequire = (importer: string): Plugin => ({
  name: "lazy-require",
  renderDynamicImport({ format, targetModuleId }) {
    if (format !== "cjs") return null;
    const isOurs =
      targetModuleId !== null && (path.isAbsolute(targetModuleId) || /^(@x\/|node:)/.test(targetModuleId));
    return isOurs
      ? { left: "Promise.resolve().then(() => require(", right: "))" }
      : { left: `${importer}(`, right: ")" };
  },
  resolveImportMeta: (property, { format }) =>
    format === "cjs" && property === "url" ? 'require("node:url").pathToFileURL(__filename).href' : null,
});

const isPackage = (id: string): boolean => !id.startsWith(".") && !path.isAbsolute(id);

/** The options for files named `NAME.extension`. */
function outputOptions(dir: string, format: "es" | "cjs", importer = "import"): OutputOptions {
  const extension = format === "es" ? "js" : "cjs";
  return {
    dir,
    format,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: ({ name }) => `${name.replace(/-[\w-]{8}$/, "")}-[hash].${extension}`,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
    externalLiveBindings: false,
    generatedCode: "es2015",
    plugins: [lazyRequire(importer)],
  };
}

/** Writes `dist/NAME.js` and `dist/NAME.cjs` for each entry in `folder`, and removes that. */
export async function link(folder: string, entries: string[]): Promise<void> {
  const { rollup } = await import("rollup");
  const bundle = await rollup({
    input: Object.fromEntries(entries.map((name) => [name, path.resolve(folder, `${name}.js`)])),
    external: isPackage,
    preserveEntrySignatures: "strict",
    onwarn: () => {},
  });
  for (const name of readdirSync("dist").filter((file) => /\.c?js$/.test(file)))
    rmSync(path.join("dist", name));
  for (const format of ["es", "cjs"] as const) await bundle.write(outputOptions("dist", format));
  rmSync(folder, { recursive: true });
}

/** How a package's files for browsers are put together. */
export interface BrowserLinking {
  /** Set if every page that opens a file loads the entry `internal`. It is then one file. */
  readonly joinsInternal?: boolean;
  /**
   * A lazily imported module that gets its own copy of what it uses of a library, for one from which esbuild can't
   * drop the rest. `module` is its file's name without the ending, and `notice` is the library's licence notice.
   */
  readonly copy?: { readonly module: string; readonly library: string; readonly notice: string };
}

/**
 * Writes `dist/browser` from the chunks in `folder`, and removes that. A page pays for every file too, and a bundler
 * that splits code keeps our files apart.
 */
export async function linkForBrowsers(
  folder: string,
  entries: string[],
  { joinsInternal, copy }: BrowserLinking,
): Promise<void> {
  const { rollup } = await import("rollup");
  const fileOf = (name: string): string => path.resolve(folder, `${name}.js`);
  const hasCopy = (file = ""): boolean => !!copy && path.basename(file).startsWith(`${copy.module}-`);
  const libraries: Plugin = {
    name: "libraries",
    resolveId(id, importer) {
      if (id === copy?.library && hasCopy(importer)) return moduleOf(id);
      return isPackage(id) ? false : null;
    },
  };
  const bundle = await rollup({
    input: Object.fromEntries(entries.map((name) => [name, fileOf(name)])),
    plugins: [libraries],
    treeshake: { moduleSideEffects: false },
    preserveEntrySignatures: "strict",
    onwarn: () => {},
  });
  rmSync("dist/browser", { recursive: true, force: true });
  await bundle.write({
    ...outputOptions("dist/browser", "es"),
    manualChunks: joinsInternal ? { core: [fileOf("internal")] } : undefined,
    banner: ({ moduleIds }) => (moduleIds.some(hasCopy) ? `/*! ${copy?.notice} */` : ""),
  });
  rmSync(folder, { recursive: true });
}

/** The ES module of a library that the package in the current folder depends on. */
function moduleOf(library: string): string {
  const folder = path.resolve("node_modules", library);
  return path.join(
    folder,
    JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8")).exports["."].import,
  );
}

/**
 * Links `dist/index.js` with the parts of our other packages that it uses, as `dist/command/index.cjs`.
 * Finding and parsing each package whole would take a command longer than reading a 50 MB file does.
 */
export async function linkCommand(): Promise<void> {
  const { rollup } = await import("rollup");
  const siblings: Plugin = {
    name: "siblings",
    resolveId(id, importer) {
      if (!id.startsWith("@x/") || !importer) return isPackage(id) ? false : null;
      return createRequire(importer)
        .resolve(id)
        .replace(/\.cjs$/, ".js");
    },
  };
  const bundle = await rollup({
    input: { main: path.resolve("dist/index.js") },
    plugins: [siblings],
    treeshake: { moduleSideEffects: false, propertyReadSideEffects: false },
    preserveEntrySignatures: "strict",
    onwarn: () => {},
  });
  rmSync("dist/command", { recursive: true, force: true });
  await bundle.write(outputOptions("dist/command", "cjs", `require("${IMPORTER}")`));
  await writeCodeCache("dist/command");
}
