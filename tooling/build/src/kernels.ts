// Compiles each `NAME.kernel.as.ts` under src to `NAME.generated.ts`, which holds the module in base64.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { main as asc } from "assemblyscript/asc";
import { sourcesEndingWith } from "./sources";

const SUFFIX = ".kernel.as.ts";
const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--use", "abort=", "--enable", "simd"];

async function compile(entry: string): Promise<Uint8Array> {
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

/** Compiles the kernels whose path contains `filter`. */
export async function generateKernels(filter = ""): Promise<void> {
  for (const entry of sourcesEndingWith(SUFFIX).filter((name) => name.includes(filter))) {
    const base64 = Buffer.from(await compile(entry)).toString("base64");
    writeFileSync(entry.replace(SUFFIX, ".generated.ts"), `export default "${base64}" as string;\n`);
  }
}
