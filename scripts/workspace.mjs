// Brings a checkout to a built state with nothing but Node and npm. Set-up writes only to standard
// error and never reads standard input, which both belong to the command that follows.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";
import { isPackage, packagesUnder, root } from "./packages.mjs";

const { packageManager } = JSON.parse(readFileSync(path.join(root, "package.json"), "utf8"));
const NOT_INPUTS = /^(node_modules|dist|\.turbo)$|\.(generated\.ts|test\.ts|md)$/;
// An outer npx or `npm -g` leaks these into the npx that runs pnpm.
const LEAKED = /^npm_config_(call|package|global|location)$/i;

/** Runs a program to its end, and ends this process with its status if it fails. */
export function run(program, args, options) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !LEAKED.test(name)));
  const { status, error } = spawnSync(program, args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
    ...options,
    env: {
      ...env,
      XIO_SETTING_UP: "1",
      TURBO_TELEMETRY_DISABLED: "1",
      TURBO_NO_UPDATE_NOTIFIER: "1",
      ...options?.env,
    },
  });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs the pinned pnpm. Going through npx also puts it on the PATH of turbo. */
export function pnpm(args, options) {
  run("npx", ["--yes", "--prefer-offline", "--loglevel=error", packageManager, ...args], options);
}

function sources(folder) {
  if (!existsSync(path.join(root, folder))) return [];
  return readdirSync(path.join(root, folder), { withFileTypes: true })
    .filter((entry) => !NOT_INPUTS.test(entry.name))
    .flatMap((entry) =>
      entry.isDirectory() ? sources(`${folder}/${entry.name}`) : `${folder}/${entry.name}`,
    );
}

/** Names the state of the files, by their sizes and times. */
function stateOf(files) {
  const hash = createHash("sha256");
  for (const file of files) {
    const { size, mtimeMs } = statSync(path.join(root, file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest("hex");
}

/** Runs `step` unless its stamp holds one of the `enough` states, and then stamps it with the first. */
function unlessDone(name, enough, step, force = false) {
  const stamp = path.join(root, "node_modules", `.xio-${name}`);
  if (!force && existsSync(stamp) && enough.includes(readFileSync(stamp, "utf8"))) return;
  rmSync(stamp, { force: true });
  step();
  writeFileSync(stamp, enough[0]);
}

export function install() {
  unlessDone("installed", [stateOf(["pnpm-lock.yaml"])], () => pnpm(["install", "--frozen-lockfile"]));
}

/**
 * Builds what changed. `only` names one package, to be built with what it depends on. `clean` first
 * removes what earlier builds left, which must not reach a tarball.
 */
export function build({ only, types = true, clean = false, force = clean } = {}) {
  if (only !== undefined && !isPackage(only)) {
    const names = packagesUnder().map(({ folder }) => path.basename(folder));
    console.error(`There is no package "${only}". The packages are: ${names.join(", ")}`);
    process.exit(2);
  }
  install();
  const outputs = packagesUnder(only).map(({ folder }) => path.join(folder, "dist"));
  if (clean) for (const output of outputs) rmSync(output, { recursive: true, force: true });

  const whole = stateOf(["pnpm-lock.yaml", ...sources("packages"), ...sources("tooling/build")]);
  const enough = only === undefined && types ? [whole] : [`${whole} ${only} ${types}`, whole];
  const turbo = ["exec", "turbo", "run", types ? "types" : "build", "--output-logs=errors-only"];
  if (only !== undefined) turbo.push(`--filter=@x/${only}...`);
  unlessDone("built", enough, () => pnpm(turbo), force || !outputs.every(existsSync));
}
