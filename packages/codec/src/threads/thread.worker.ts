// What each thread of the pool runs: it answers one request after another.
import { describeError } from "@x/channel/internal";
import { type Job, Output, runJob } from "./job";
import { type FailureReply, READY, type Request, type ResultReply } from "./messages";

type Jobs = Record<string, Job | undefined>;

// Whoever starts the thread defines these two before this script.
declare const port: MessagePort;
declare const jobScripts: readonly (() => Jobs)[];

/** The exports of each job script, which is run when the first request for it comes. */
const exportsOf: Jobs[] = [];
/** A job's kernel is sent once, and is needed again if the job has to be started afresh. */
const modules = new Map<Job, WebAssembly.Module>();

function findJob({ script, name }: Request): Job {
  exportsOf[script] ??= jobScripts[script]();
  const job = exportsOf[script][name];
  if (!job) throw new TypeError(`the job script has no export named ${name}`);
  return job;
}

function answer(request: Request): void {
  const job = findJob(request);
  if (request.module) modules.set(job, request.module);
  const { input, params } = request;
  const module = modules.get(job);
  const { output, info, error } = runJob({ job, module, input, params }, new Output(request.output));
  const reply: ResultReply = {
    input: input.buffer as ArrayBuffer,
    output,
    info,
    error: error && describeError(error),
  };
  port.postMessage(reply, [reply.input, output.buffer as ArrayBuffer]);
}

export function serve(): void {
  port.addEventListener("message", ({ data }: MessageEvent<Request>) => {
    try {
      answer(data);
    } catch (thrown) {
      // The thread lives on, because other readers' jobs may be waiting behind this one.
      port.postMessage({ failure: describeError(thrown) } satisfies FailureReply);
    }
  });
  port.postMessage(READY);
}
