import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const BIN = fileURLToPath(new URL("../bin/xio.js", import.meta.url));

/** Gives a function that runs a bash line in a folder, with `xio` as the built command. */
export const shellIn = (cwd) => (line) => {
  const script = `xio() { "$NODE" "$BIN" "$@"; }; ${line}`;
  const env = { ...process.env, NODE: process.execPath, BIN };
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, env, maxBuffer: 1e9 });
  return { status, out: String(stdout), err: String(stderr), bytes: stdout };
};
