// What is stored in Redis: one BullMQ job for each split, named after the task.
import { DefaultDeserializer, serialize } from "node:v8";
import { XioError } from "@x/channel";
import type { OpenOptions, Split } from "@x/records";
import type { ErrorReport } from "@x/records/internal/tasks";

export const JOB_VERSION = 1;
/** In a job's log, it tells the worker that nobody waits for the result. */
export const ABANDONED = "abandoned";

export interface JobData extends Pick<OpenOptions, "format" | "trailing"> {
  readonly version: number;
  readonly location: string;
  readonly index?: string | false;
  readonly split: Split;
  /** From `packValue`, as the job's return value is. */
  readonly args: string;
}

/** Not JSON, which would turn a Map into `{}` without a word: a task gives here what it gives on threads. */
export function packValue(value: unknown, what: string): string {
  try {
    return serialize(value).toString("base64");
  } catch (cause) {
    throw new TypeError(`${what} can't be cloned, so use plain data: ${(cause as Error).message}`);
  }
}

/** Node reads a typed array as a view into the whole message. On threads it arrives with a buffer of its own. */
class OwnBuffers extends DefaultDeserializer {
  _readHostObject(): ArrayBufferView {
    // @ts-expect-error Node documents this method for subclasses, but its types leave it out.
    const view: ArrayBufferView = super._readHostObject();
    const own = view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength);
    if (Buffer.isBuffer(view)) return Buffer.from(own);
    return new (view.constructor as new (buffer: ArrayBufferLike) => ArrayBufferView)(own);
  }
}

export function unpackValue(packed: string): unknown {
  const reader = new OwnBuffers(Buffer.from(packed, "base64"));
  reader.readHeader();
  return reader.readValue();
}

/** A job's progress, in which its worker reports warnings. A job without any has BullMQ's 0 there. */
export interface JobProgress {
  readonly warnings: string[];
}

export function warningsOf(progress: unknown): string[] {
  const { warnings } = Object(progress);
  return Array.isArray(warnings) ? warnings.map(String) : [];
}

/** Throws unless `data` is a job that this version wrote. */
export function checkJob(data: JobData): void {
  if (data?.version !== JOB_VERSION) {
    const message = `the job has format version ${data?.version}, and this worker reads version ${JOB_VERSION}; run the same @x/bullmq everywhere, on a queue of its own`;
    throw new XioError("ERR_UNSUPPORTED", message);
  }
}

/** A worker gives a report as a job's `failedReason`. BullMQ gives a sentence. */
export function readFailure(reason: string): ErrorReport {
  try {
    const report = JSON.parse(reason);
    if (typeof report?.message === "string") return report;
  } catch {
    // It is BullMQ's.
  }
  const advice = /stalled/.test(reason)
    ? ": its workers died, or blocked the event loop for longer than lockDuration"
    : "";
  return { name: "Error", message: reason + advice };
}
