import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";
import { asScript, CACHE_FOLDER } from "./layout";

/** A script that was loaded from bytecode can't `import()`, so it has this file do that. */
export const IMPORTER = "./import.cjs";

/** With the bytecode of every function, and not only of those that run first. */
function compileWhole(source: string): Script {
  setFlagsFromString("--no-lazy");
  try {
    return new Script(asScript(source));
  } finally {
    setFlagsFromString("--lazy");
  }
}

/** Adds bytecode for the CommonJS files in `folder`, and the loader as `index.cjs`. */
export async function writeCodeCache(folder: string): Promise<void> {
  const names = readdirSync(folder).filter((name) => name.endsWith(".cjs"));
  mkdirSync(path.join(folder, CACHE_FOLDER));
  for (const name of names) {
    const script = compileWhole(readFileSync(path.join(folder, name), "utf8"));
    writeFileSync(path.join(folder, CACHE_FOLDER, name), script.createCachedData());
  }
  writeFileSync(path.join(folder, IMPORTER), "module.exports = (name) => import(name);\n");
  const { build } = await import("esbuild");
  await build({
    entryPoints: [fileURLToPath(new URL("loader.ts", import.meta.url))],
    outfile: path.join(folder, "index.cjs"),
    bundle: true,
    platform: "node",
    format: "cjs",
    external: ["./main.cjs"],
    logLevel: "error",
  });
}
