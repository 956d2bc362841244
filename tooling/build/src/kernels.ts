// Compiles each `NAME.kernel.as.ts` under src to `NAME.generated.ts`, which holds the module in base64.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { sourcesEndingWith } from "./sources";

const SUFFIX = ".kernel.as.ts";
const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--use", "abort=", "--enable", "simd"];

async function compile(entry: string): Promise<Uint8Array> {
  // Loading the compiler takes seconds, which a build with no changed kernel is spared.
  const { main: asc } = await import("assemblyscript/asc");
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc([entry, "--outFile", "out.wasm", ...FLAGS], {
    // TypeScript tools can't parse a decorator on a function, so kernels write it as a comment.
    readFile: (name, folder) => {
      const file = path.resolve(folder, name);
      return existsSync(file) ? readFileSync(file, "utf8").replace(/^\/\/ @inline$/gm, "@inline") : null;
    },
    writeFile: (_name, contents) => {
      if (typeof contents !== "string") binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${entry} does not compile:\n${stderr}`);
  return binary;
}

/** The file and all that it imports, directly or not. */
function sourcesOf(entry: string): Set<string> {
  const files = new Set([entry]);
  for (const file of files) {
    for (const [, name] of readFileSync(file, "utf8").matchAll(/from "(\.[^"]+)"/g))
      files.add(path.join(path.dirname(file), `${name}.ts`));
  }
  return files;
}

/** A first line for the generated file that changes whenever anything does that goes into it. */
function stampOf(entry: string): string {
  const { version } = createRequire(import.meta.url)("assemblyscript/package.json");
  const hash = createHash("sha256").update(`${version} ${FLAGS} ${compile}`);
  for (const file of sourcesOf(entry)) hash.update(readFileSync(file));
  return `// Made of sources with the hash ${hash.digest("hex")}\n`;
}

/** Compiles the kernels whose path contains `filter`, unless they are up to date. */
export async function generateKernels(filter = ""): Promise<void> {
  for (const entry of sourcesEndingWith(SUFFIX).filter((name) => name.includes(filter))) {
    const [target, stamp] = [entry.replace(SUFFIX, ".generated.ts"), stampOf(entry)];
    if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) continue;
    const base64 = Buffer.from(await compile(entry)).toString("base64");
    writeFileSync(target, `${stamp}export default "${base64}" as string;\n`);
  }
}
