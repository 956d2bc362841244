// Each `NAME.library.json` under src names a package that holds a WebAssembly module. The module goes
// to `NAME.generated.ts` as a kernel's does, under its licence notice, which bundlers keep.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { sourcesEndingWith } from "./sources";

const SUFFIX = ".library.json";

interface Library {
  readonly package: string;
  /** A `.wasm` file beside the package's main script, whose notice is our `NAME.notice.txt`. */
  readonly file?: string;
}

/** For a package whose main script holds both the module and the notice. */
function readInlined(script: string): { notice: string; base64: string } {
  const source = readFileSync(script, "utf8");
  const notice = /\/\*![\s\S]*?\*\//.exec(source)?.[0];
  const base64 = /data:application\/wasm;base64,([\w+/=]+)/.exec(source)?.[1];
  if (!notice || !base64) throw new Error(`${script} holds no licence notice or no WebAssembly module`);
  return { notice, base64 };
}

export function generateLibraries(): void {
  for (const entry of sourcesEndingWith(SUFFIX)) {
    const library: Library = JSON.parse(readFileSync(entry, "utf8"));
    const script = createRequire(path.resolve(entry)).resolve(library.package);
    const { notice, base64 } = library.file
      ? {
          notice: `/*!\n${readFileSync(entry.replace(SUFFIX, ".notice.txt"), "utf8")}*/`,
          base64: readFileSync(path.resolve(script, "..", library.file), "base64"),
        }
      : readInlined(script);
    writeFileSync(
      entry.replace(SUFFIX, ".generated.ts"),
      `${notice}\nexport default "${base64}" as string;\n`,
    );
  }
}
