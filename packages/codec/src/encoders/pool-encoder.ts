import { closedError } from "@x/channel/internal";
import jobScript from "../pack-jobs.generated";
import { Output, runJob } from "../threads/job";
import { loadPool } from "../threads/load-pool";
import type { PoolReply } from "../threads/pool";
import type { Encoder, Packing } from "./encoder";
import type { OutputBuffer } from "./output-buffer";

/** Each thread is given this much input, and at least two batches, so that none idles while this one is busy. */
const BYTES_PER_THREAD = 2 * 2 ** 20;

interface Running {
  readonly reply: Promise<PoolReply>;
  readonly decoded: number;
}

/** Packs batches on the thread pool, and writes them in order. Less than a batch starts no thread. */
export class PoolEncoder implements Encoder {
  readonly #output: OutputBuffer;
  readonly #packing: Packing;
  readonly #threads: number;
  readonly #mostRunning: number;
  readonly #running: Running[] = [];
  readonly #spare: { input: ArrayBuffer; output: ArrayBuffer }[] = [];
  #batch: { input: ArrayBuffer; output: ArrayBuffer } | undefined;
  #gathered = 0;
  #closed = false;

  constructor(output: OutputBuffer, packing: Packing, threads: number) {
    this.#output = output;
    this.#packing = packing;
    this.#threads = threads;
    this.#mostRunning = threads * Math.max(2, Math.round(BYTES_PER_THREAD / packing.batchBytes));
  }

  async write(bytes: Uint8Array): Promise<void> {
    const { batchBytes } = this.#packing;
    for (let at = 0; at < bytes.length; ) {
      this.#batch ??= this.#spare.pop() ?? {
        input: new ArrayBuffer(batchBytes),
        output: new ArrayBuffer(0),
      };
      const part = bytes.subarray(at, at + batchBytes - this.#gathered);
      new Uint8Array(this.#batch.input).set(part, this.#gathered);
      this.#gathered += part.length;
      at += part.length;
      if (this.#gathered < batchBytes) return;
      await this.#startBatch();
      await this.#deliver(this.#mostRunning);
    }
  }

  async flush(): Promise<void> {
    await this.#startBatch();
    await this.#deliver(0);
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.#output.write(this.#packing.end());
  }

  close(): void {
    this.#closed = true;
    this.#spare.length = 0;
  }

  async #startBatch(): Promise<void> {
    if (!this.#batch) return;
    const { input, output } = this.#batch;
    const { job, module, params, batchBytes } = this.#packing;
    const decoded = this.#gathered;
    const request = { job, module, params, input: new Uint8Array(input, 0, decoded) };
    this.#batch = undefined;
    this.#gathered = 0;
    if (decoded < batchBytes && this.#running.length === 0) {
      const result = runJob(request, new Output(output));
      this.#running.push({ reply: Promise.resolve({ result, input }), decoded });
      return;
    }
    const { runOnPool } = await loadPool(jobScript);
    if (this.#closed) throw closedError("The sink");
    const reply = runOnPool({ ...request, output }, this.#threads);
    reply.catch(() => {}); // It is reported in its turn.
    this.#running.push({ reply, decoded });
  }

  /** Writes the oldest batches, until at most `most` are left. */
  async #deliver(most: number): Promise<void> {
    while (this.#running.length > most) {
      const { reply, decoded } = this.#running.shift() as Running;
      const { result, input } = await reply;
      if (this.#closed) throw closedError("The sink");
      if (result.error) throw result.error;
      this.#packing.note?.({ stored: result.output.length, decoded });
      await this.#output.write(result.output);
      this.#spare.push({ input, output: result.output.buffer as ArrayBuffer });
    }
  }
}
