// Bun and Deno are on npm from their makers, and Node is conda-forge's build.
import path from "node:path";
import { findProgram } from "@x/harness/programs";
import { quoted, shell, usersEnvironment } from "./shell";

export const RUNTIMES = ["node@20", "node@22", "node@24", "bun", "deno"];

export interface Runtime {
  /** With its version, such as `node-22.1.0`. */
  readonly name: string;
  /** The words that start a script. */
  readonly start: string;
  /** For installing. A version of Node brings its own npm. */
  readonly env: NodeJS.ProcessEnv;
}

async function fetchProgram(wanted: string, folder: string): Promise<string> {
  if (!wanted.startsWith("node@")) {
    const evaluate = wanted.startsWith("deno") ? "eval" : "-e";
    const script = `npx --yes ${quoted(wanted)} ${evaluate} 'console.log(process.execPath)'`;
    return (await shell(folder, script)).trim();
  }
  if (!findProgram("micromamba")) throw new Error("Fetching a version of Node needs micromamba on the PATH");
  const prefix = path.join(folder, wanted.replace("@", "-"));
  const spec = quoted(wanted.replace("node@", "nodejs="));
  await shell(
    folder,
    `micromamba create -qy -p ${quoted(prefix)} --override-channels -c conda-forge ${spec}`,
  );
  return path.join(prefix, "bin/node");
}

/** `wanted` is one of `RUNTIMES`, or another version of one. What is not on npm is put in `folder`. */
export async function fetchRuntime(wanted: string, folder: string): Promise<Runtime> {
  const [kind] = wanted.split("@");
  const program = await fetchProgram(wanted, folder);
  const [version] = /\d+\.\d+\.\d+/.exec(await shell(folder, `${quoted(program)} --version`)) ?? [];
  return {
    name: `${kind}-${version}`,
    start: quoted(program) + (kind === "deno" ? " run --allow-all" : ""),
    env: kind === "node" ? usersEnvironment(path.dirname(program)) : usersEnvironment(),
  };
}
