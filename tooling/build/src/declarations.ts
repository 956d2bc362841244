// Writes a package's types: emitted once and unchecked (`npm run typecheck` checks), then rolled up.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";

type Imports = Record<string, { node: string }>;

async function emit(entries: string[], outDir: string): Promise<void> {
  const { default: ts } = await import("typescript");
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  const program = ts.createProgram(entries, {
    ...options,
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: process.cwd(),
    outDir,
  });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

/** Writes `dist/NAME.d.ts` and `dist/NAME.d.cts` for each entry of the package in the current folder. */
export async function writeDeclarations(entries: string[]): Promise<void> {
  const [{ rollup }, { dts }] = await Promise.all([import("rollup"), import("rollup-plugin-dts")]);
  const imports: Imports = JSON.parse(readFileSync("package.json", "utf8")).imports ?? {};
  mkdirSync("node_modules/.cache", { recursive: true });
  const folder = mkdtempSync(path.resolve("node_modules/.cache/declarations-"));
  const emitted = (source: string): string => path.join(folder, source.replace(/\.ts$/, ".d.ts"));
  try {
    await emit(entries, folder);
    const bundle = await rollup({
      input: Object.fromEntries(entries.map((entry) => [path.parse(entry).name, emitted(entry)])),
      external: (id) => !/^[.#]/.test(id) && !path.isAbsolute(id),
      plugins: [
        { name: "imports", resolveId: (id) => (imports[id] ? emitted(imports[id].node) : null) },
        dts({ respectExternal: true }),
      ],
      onwarn: ({ code, message }) => {
        if (code === "UNRESOLVED_IMPORT") throw new Error(message);
      },
    });
    for (const name of readdirSync("dist")) if (/\.d\.c?ts$/.test(name)) rmSync(path.join("dist", name));
    const { output } = await bundle.write({
      dir: "dist",
      entryFileNames: "[name].d.ts",
      chunkFileNames: "shared-[hash].d.ts",
      minifyInternalExports: false,
    });
    for (const file of output) {
      if (file.type !== "chunk") continue;
      const code = file.code.replace(/^((?:import|export) .*'\.\/[\w-]+)\.js(?=';$)/gm, "$1.cjs");
      writeFileSync(path.join("dist", file.fileName.replace(/\.ts$/, ".cts")), code);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
