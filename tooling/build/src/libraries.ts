// Each `NAME.library.json` under src names a package that inlines a WebAssembly module. The module goes
// to `NAME.generated.ts` as a kernel's does, under the package's licence notice, which bundlers keep.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { sourcesEndingWith } from "./sources";

const SUFFIX = ".library.json";

export function generateLibraries(): void {
  for (const entry of sourcesEndingWith(SUFFIX)) {
    const name: string = JSON.parse(readFileSync(entry, "utf8")).package;
    const source = readFileSync(createRequire(path.resolve(entry)).resolve(name), "utf8");
    const notice = /\/\*![\s\S]*?\*\//.exec(source)?.[0];
    const base64 = /data:application\/wasm;base64,([\w+/=]+)/.exec(source)?.[1];
    if (!notice || !base64) throw new Error(`${name} holds no licence notice or no WebAssembly module`);
    writeFileSync(
      entry.replace(SUFFIX, ".generated.ts"),
      `${notice}\nexport default "${base64}" as string;\n`,
    );
  }
}
