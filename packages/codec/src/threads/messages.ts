import type { ErrorReport } from "@x/channel/internal";

/** To a thread. Both buffers are transferred, and come back in a reply that has a result. */
export interface Request {
  /** The job is the export `name` of the job script with this index. */
  readonly script: number;
  readonly name: string;
  /** Sent with a thread's first request for this job. */
  readonly module?: WebAssembly.Module;
  readonly input: Uint8Array;
  readonly params: unknown;
  readonly output: ArrayBuffer;
}

/** What `runJob` returned. */
export interface ResultReply {
  readonly input: ArrayBuffer;
  readonly output: Uint8Array;
  readonly info?: unknown;
  readonly error?: ErrorReport;
}

/** What was thrown instead, which is a fault of the job and not of its data. */
export interface FailureReply {
  readonly failure: ErrorReport;
}

/** From a thread, in the order of the requests. Before any of them it sends `READY`. */
export type Reply = ResultReply | FailureReply;

export const READY = "ready";
