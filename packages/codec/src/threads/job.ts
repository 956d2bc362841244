import type { XioError } from "@x/channel";

/** A growing buffer for a job's bytes. It travels between threads without a copy, and is reused. */
export class Output {
  #storage: Uint8Array<ArrayBuffer>;
  #length = 0;

  constructor(buffer = new ArrayBuffer(0)) {
    this.#storage = new Uint8Array(buffer);
  }

  get length(): number {
    return this.#length;
  }

  get buffer(): ArrayBuffer {
    return this.#storage.buffer;
  }

  /** Lends what was appended. */
  get bytes(): Uint8Array {
    return this.#storage.subarray(0, this.#length);
  }

  /** Makes room for `count` more bytes at once. */
  reserve(count: number): void {
    const needed = this.#length + count;
    if (needed <= this.#storage.length) return;
    const { bytes } = this;
    this.#storage = new Uint8Array(Math.max(Math.ceil(needed * 1.25), this.#length * 2));
    this.#storage.set(bytes);
  }

  append(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.#storage.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** Drops everything after the first `length` bytes. */
  clear(length = 0): void {
    this.#length = length;
  }
}

/** Turns `input` into bytes in `output`, and a result that can be cloned. Bad data throws `XioError`. */
export interface Runner<Params, Info> {
  run(input: Uint8Array, params: Params, output: Output): Info;
}

/**
 * Synchronous work that any thread can do. A job is exported from a file named `*.job.ts`, in any
 * package. The build bundles a package's files of that name, with all that they import, into its job
 * script, which threads start with. So such a file takes its kernel as an argument and does not import it.
 */
export interface Job<Params = unknown, Info = unknown> {
  /** The name under which it is exported. */
  readonly name: string;
  /** Called once on each thread, with the assignment's `module`. */
  start(module: WebAssembly.Module): Runner<Params, Info>;
}

export interface JobResult<Info> {
  /** Lent until the assignment's pieces are delivered. With an `error`, what came before it. */
  readonly output: Uint8Array;
  /** Absent with an `error`. */
  readonly info?: Info;
  readonly error?: XioError;
}

export interface JobRequest {
  readonly job: Job;
  readonly module?: WebAssembly.Module;
  readonly input: Uint8Array;
  readonly params?: unknown;
}

const runners = new Map<Job, Runner<unknown, unknown>>();

/** Each job script holds a copy of the class, so on a thread `instanceof` would not know it. */
const isXioError = (thrown: unknown): thrown is XioError => Object(thrown).name === "XioError";

/** Runs a job on this thread. After it throws anything but an `XioError`, its next run starts it afresh. */
export function runJob({ job, module, input, params }: JobRequest, output: Output): JobResult<unknown> {
  const runner = runners.get(job) ?? job.start(module as WebAssembly.Module);
  runners.set(job, runner);
  try {
    const info = runner.run(input, params, output);
    return { output: output.bytes, info };
  } catch (error) {
    if (isXioError(error)) return { output: output.bytes, error };
    runners.delete(job);
    throw error;
  }
}
