// Folders outside the checkout, set up as a user's would be.
import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { serveBytes } from "@x/harness/http-server";
import { quoted, shell } from "./shell";
import { type Package, publicPackages, ROOT } from "./workspace";

const NOT_SOURCES = /^(\.git|\.turbo|node_modules|dist|staged|tarballs)$|\.generated\.ts$/;

/** Makes a git repository of the working tree's sources, as a fresh clone would hold them. */
export async function cloneWorkingTree(folder: string): Promise<void> {
  cpSync(ROOT, folder, {
    recursive: true,
    filter: (file) => !NOT_SOURCES.test(path.relative(ROOT, file).split(path.sep).at(-1) ?? ""),
  });
  const author = "-c user.name=Test -c user.email=test@example.org -c commit.gpgsign=false";
  await shell(folder, `git init -qb main && git add -A && git ${author} commit -qm Sources`);
}

export function tarballOf(checkout: string, { name, manifest }: Package): string {
  return path.join(checkout, "tarballs", `x-${name}-${manifest.version}.tgz`);
}

/** Makes a project and installs in it as the manual says. Rejects if the `@x` scope is looked up on a registry. */
export async function installInto(
  folder: string,
  specifiers: string[],
  env?: NodeJS.ProcessEnv,
): Promise<void> {
  const registry = await serveBytes(new Uint8Array(), () => ({ status: 404 }));
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path.join(folder, "package.json"), "{}");
    writeFileSync(path.join(folder, ".npmrc"), `@x:registry=${registry.origin}/\n`);
    // npm asks the registry about siblings ahead of need, even when their tarballs are given.
    const flags = specifiers.length > 1 ? ["--@x:registry=none"] : [];
    await shell(folder, `npm install ${[...flags, ...specifiers].map(quoted).join(" ")}`, { env });
    if (registry.requests.length > 0) throw new Error(`npm looked up ${registry.requests[0].url}`);
  } finally {
    await registry.close();
  }
}

function installedIn(folder: string): string[] {
  const modules = path.join(folder, "node_modules");
  return (existsSync(modules) ? readdirSync(modules) : [])
    .filter((name) => !name.startsWith(".") && name !== "@x")
    .flatMap((name) =>
      name.startsWith("@") ? readdirSync(path.join(modules, name)).map((inner) => `${name}/${inner}`) : name,
    );
}

/** Gives `folder` links to the built packages, the `xio` command, and the libraries that they or the examples use. */
export function linkInto(folder: string): void {
  const packages = publicPackages();
  const links = new Map([[".bin/xio", path.join(ROOT, "packages/cli/bin/xio.js")]]);
  for (const user of [path.join(ROOT, "examples"), ...packages.map((found) => found.folder)]) {
    for (const name of installedIn(user)) links.set(name, path.join(user, "node_modules", name));
  }
  for (const found of packages) links.set(found.manifest.name, found.folder);
  for (const [name, target] of links) {
    const link = path.join(folder, "node_modules", name);
    mkdirSync(path.dirname(link), { recursive: true });
    symlinkSync(realpathSync(target), link);
  }
}
