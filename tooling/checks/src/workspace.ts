import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));

export interface Manifest {
  name: string;
  version: string;
  private?: boolean;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
  /** For each `#` name, its file under each condition. */
  imports?: Record<string, Record<string, string>>;
}

export interface Package {
  /** The name without its scope, which is also the folder's. */
  name: string;
  folder: string;
  manifest: Manifest;
}

export function readManifest(folder: string): Manifest {
  return JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
}

export function publicPackages(root = ROOT): Package[] {
  return readdirSync(path.join(root, "packages"))
    .map((name) => ({ name, folder: path.join(root, "packages", name) }))
    .filter(({ folder }) => existsSync(path.join(folder, "package.json")))
    .map((found) => ({ ...found, manifest: readManifest(found.folder) }))
    .filter(({ manifest }) => !manifest.private);
}

/** The package and the siblings that it depends on, directly or not. */
export function withSiblings(name: string): Package[] {
  const all = publicPackages();
  const needed = new Set(all.filter((found) => found.name === name));
  for (const { manifest } of needed) {
    for (const sibling of all) if (manifest.dependencies?.[sibling.manifest.name]) needed.add(sibling);
  }
  return all.filter((found) => needed.has(found));
}
