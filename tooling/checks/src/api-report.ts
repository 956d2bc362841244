import { readFileSync } from "node:fs";
import path from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { type Package, ROOT } from "./workspace";

const entryOf = ({ folder }: Package): string => path.join(folder, "dist/index.d.ts");

function configFor(found: Package, temporary: string): ExtractorConfig {
  const { name, folder } = found;
  const entry = entryOf(found);
  const compilerOptions = {
    strict: true,
    module: "esnext",
    moduleResolution: "bundler",
    lib: ["es2023", "esnext.disposable", "dom"],
    types: [],
    skipLibCheck: true,
  };
  return ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: path.join(folder, "package.json"),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: entry,
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: name,
        reportFolder: temporary,
        reportTempFolder: temporary,
      },
    },
  });
}

/** One compilation for the reports of several packages. Most of its time goes to the standard library's types. */
export function compileTogether(packages: Package[], temporary: string): CompilerState {
  return CompilerState.create(configFor(packages[0], temporary), {
    additionalEntryPoints: packages.map(entryOf),
  });
}

/** API Extractor's report on a built package, with the types that its exports use but don't name. */
export function apiReport(found: Package, temporary: string, compilerState?: CompilerState): string {
  const { name, folder } = found;
  const errors: string[] = [];
  Extractor.invoke(configFor(found, temporary), {
    compilerState,
    localBuild: true,
    messageCallback: (message) => {
      message.handled = true;
      if (message.logLevel === "error") errors.push(message.formatMessageWithLocation(folder));
    },
  });
  if (errors.length > 0) throw new Error(errors.join("\n"));
  return readFileSync(path.join(temporary, `${name}.api.md`), "utf8");
}

/** The first lines of the exports that have no doc comment. */
export function undocumentedExports(report: string): string[] {
  return [...report.matchAll(/^\/\/ @public.*\(undocumented\)\n(export .*)/gm)].map(([, line]) => line);
}

/** The declarations that exports use, but that a user can't import. */
export function unexportedTypes(report: string): string[] {
  const renamed = [...report.matchAll(/^export \{ (\w+) as /gm)].map(([, name]) => name);
  const declared = [...report.matchAll(/^(?:type|interface|class|const|function) (\w+)/gm)];
  return declared.map(([, name]) => name).filter((name) => !renamed.includes(name));
}

export function linesWithAny(report: string): string[] {
  return report.split("\n").filter((line) => /\bany\b/.test(line.replace(/\/\/.*|"[^"]*"/g, "")));
}
