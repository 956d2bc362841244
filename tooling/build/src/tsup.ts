import path from "node:path";
import type { Options } from "tsup";
import { type BrowserLinking, link, linkCommand, linkForBrowsers } from "./link";

const CHUNKS = "dist/chunks";
const BROWSER_CHUNKS = "dist/browser-chunks";

export interface PackageBuild {
  /** Entry points, `src/index.ts` by default. */
  entry?: string[];
  /** Further entry points that only Node's builds have. They land in `dist` whatever their folder. */
  nodeEntry?: string[];
  /** Also builds `dist/browser`, in which `#` imports take their default branch instead of `node`. */
  browser?: boolean | BrowserLinking;
  /** Also builds `dist/command`, which holds what it needs of our other packages and so starts sooner. */
  command?: boolean;
}

/** ESM and CJS in `dist`, with the build for Node first. Splitting keeps lazy imports lazy and shared state single. */
export function packageBuild({
  entry = ["src/index.ts"],
  nodeEntry = [],
  browser = false,
  command = false,
}: PackageBuild = {}): Options[] {
  const all = [...entry, ...nodeEntry];
  const onSuccess = async (): Promise<void> => {
    await link(
      CHUNKS,
      all.map((file) => path.parse(file).name),
    );
    if (command) await linkCommand();
  };
  const shared: Options = {
    entry,
    target: "es2022",
    splitting: true,
    removeNodeProtocol: false,
    silent: true,
  };
  const node: Options = {
    ...shared,
    entry: Object.fromEntries(all.map((file) => [path.parse(file).name, file])),
    format: "esm",
    platform: "node",
    outDir: CHUNKS,
    onSuccess,
  };
  const names = entry.map((file) => path.parse(file).name);
  const forBrowsers: Options = {
    ...shared,
    format: "esm",
    platform: "browser",
    outDir: BROWSER_CHUNKS,
    onSuccess: () => linkForBrowsers(BROWSER_CHUNKS, names, typeof browser === "object" ? browser : {}),
  };
  return browser ? [node, forBrowsers] : [node];
}
