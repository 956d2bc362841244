import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/**
 * Runs TypeScript statements, whose imports are found from the current folder. A loader such as tsx would spend many
 * seconds on the compilers that they load, so they are compiled first and run by plain Node.
 */
export async function runSource(contents) {
  const compiled = new URL(`node_modules/.cache/source-${process.pid}.mjs`, import.meta.url);
  await build({
    stdin: { contents, resolveDir: process.cwd(), loader: "ts" },
    outfile: fileURLToPath(compiled),
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });
  try {
    await import(compiled.href);
  } finally {
    rmSync(compiled);
  }
}
