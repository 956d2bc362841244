import { statSync } from "node:fs";
import { isSet, openInput, type SpelledSetOptions } from "@x/records/internal";
import { isIndexName } from "../arguments/operands";
import { RECORD_FLAGS } from "../arguments/record-flags";
import { parseCount, UsageError } from "../arguments/values";
import type { StandardOutput } from "../output/standard-output";
import { showError } from "../output/wording";
import type { ServedInput } from "../viewer/server";
import type { Command, Target } from "./command";
import { using } from "./input";

const LAST_PORT = 65535;

function parsePort(text: string): number {
  const port = parseCount("--port", text);
  if (port > LAST_PORT) throw new UsageError(`--port takes a number up to ${LAST_PORT}, not "${text}"`);
  return port;
}

function isPipe(location: string): boolean {
  try {
    const stats = statSync(location);
    return !stats.isFile() && !stats.isDirectory();
  } catch {
    // An address or a glob is no path, and opening says what is wrong with one that is.
    return location === "-";
  }
}

/** Each page opens the input for itself. It is tried once here, so that a mistake shows in the terminal. */
async function servedInput({ location, name, open, read }: Target): Promise<ServedInput> {
  if ([location].flat().some(isPipe))
    throw new Error(
      "view reads its input many times, and a pipe can be read only once; save it to a file first",
    );
  const given = { ...read, onProgress: undefined };
  // Warnings go to the page, each with the name of its file.
  const opening: SpelledSetOptions = { ...open, onFileWarning: undefined, onError: undefined };
  await using(await openInput(location, opening), async (input) => {
    if (!isSet(input)) await input.info({ ...given, scan: false });
    else for await (const _ of input.list()) break;
  });
  return {
    open: async (options) => ({ input: await openInput(location, { ...opening, ...options }), name }),
    given,
    showError,
  };
}

/** Serves until the process is interrupted. */
async function serve(port: number, out: StandardOutput, input?: ServedInput): Promise<void> {
  const { serveViewer } = await import("../viewer/server");
  const { address, closed } = await serveViewer(port, input).catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === "EADDRINUSE" ? "it is in use" : showError(error);
    throw new UsageError(`port ${port} can't be used: ${reason}; name another with --port`);
  });
  await out.print(`The viewer is at ${address} (Ctrl+C stops it)`);
  out.flush();
  await closed;
}

export const view: Command = {
  summary: "show a file or a set in a browser, from a server on this machine",
  operands: "[FILE...]",
  flags: { port: { value: "N", help: "the port on 127.0.0.1 (default: 0, any free one)" }, ...RECORD_FLAGS },
  unused: ["together", "no-progress"],
  examples: ["xio view trips.csv.gz", "xio view --profile work --port 8080 s3://logs/2024/"],
  // A page shows one input, so several operands are one set.
  rewrite: (words) => ["--together", ...words],
  prepare(flags, out) {
    const port = flags.get("port", parsePort) ?? 0;
    const { operands } = flags;
    const data = operands.filter((operand) => !isIndexName(operand, flags));
    let input: ServedInput | undefined;
    const hasInput = operands.length > 0 || flags.has("files-from");
    return {
      files: data.length > 0 ? data : operands,
      needsNoFile: true,
      each: async (target) => {
        input = await servedInput(target);
      },
      end: async () => void ((input || !hasInput) && (await serve(port, out, input))),
    };
  },
};
