import { spawn } from "node:child_process";
import { once } from "node:events";
import { BIN } from "./shell";

/** Runs the built `xio view` until it is disposed of. None of this machine's proxies or AWS settings reach it. */
export async function startViewer(args, { cwd, variables } = {}) {
  const env = { HOME: cwd, AWS_EC2_METADATA_DISABLED: "true", ...variables };
  const child = spawn(process.execPath, [BIN, "view", ...args], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [said] = await Promise.race([once(child.stdout, "data"), once(child, "close")]);
  const address = /http:\S+/.exec(said)?.[0];
  if (!address) throw new Error(`xio view printed no address, but: ${said}`);
  return { address, [Symbol.dispose]: () => void child.kill() };
}
