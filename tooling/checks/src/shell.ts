import { spawn } from "node:child_process";
import path from "node:path";
import { text } from "node:stream/consumers";
import { ROOT } from "./workspace";

/** What npm, pnpm and vitest add to the environment, through which a program could find the checkout. */
const ADDED =
  /^(NODE_PATH|NODE_ENV|INIT_CWD|FORCE_COLOR|XIO_SETTING_UP|VITEST.*|npm_(?!config_).*|npm_config_(call|package|local_prefix|user_agent))$/;

/** The environment of a user's terminal, with `programs` at the front of the PATH. */
export function usersEnvironment(...programs: string[]): NodeJS.ProcessEnv {
  const folders = (process.env.PATH ?? "")
    .split(path.delimiter)
    .filter((folder) => !folder.includes("node_modules/.bin"));
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !ADDED.test(name))),
    PATH: [...programs, ...folders].join(path.delimiter),
    NO_COLOR: "1",
    // The root's vitest.config.mts sets these aside. npm may need them to reach its registry.
    NODE_EXTRA_CA_CERTS: process.env.XIO_REGISTRY_CA_CERTS ?? process.env.NODE_EXTRA_CA_CERTS,
    npm_config_audit: "false",
    npm_config_fund: "false",
    npm_config_prefer_offline: "true",
    // Copies of the checkout need not build again what it has built.
    TURBO_CACHE_DIR: process.env.TURBO_CACHE_DIR ?? path.join(ROOT, ".turbo/cache"),
  };
}

export interface ShellOptions {
  env?: NodeJS.ProcessEnv;
  /** Milliseconds after which the script, and all that it started, is ended. */
  timeout?: number;
  /** Ends the script, with success, once its output matches. */
  until?: RegExp;
}

/** The standard output of a bash script. Rejects, with all that it printed, unless it ends with status 0. */
export async function shell(cwd: string, script: string, options: ShellOptions = {}): Promise<string> {
  const { env = usersEnvironment(), timeout = 900_000, until } = options;
  const child = spawn("bash", ["-c", script], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  let isStopped = false;
  const stop = (): void => {
    if (child.pid && !isStopped) process.kill(-child.pid, "SIGKILL");
    isStopped = true;
  };
  const timer = setTimeout(stop, timeout);
  let output = "";
  child.stdout.setEncoding("utf8").on("data", (chunk) => {
    output += chunk;
    if (until?.test(output)) stop();
  });
  const ended = new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
  const [errors, status] = await Promise.all([text(child.stderr), ended]).finally(() => clearTimeout(timer));
  if (until ? until.test(output) : status === 0) return output;
  const outcome = isStopped ? `took more than ${timeout} ms` : `ended with status ${status}`;
  throw new Error(`${script}\n${outcome}:\n${output}${errors}`);
}

/** A word that bash takes as it is. */
export function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
