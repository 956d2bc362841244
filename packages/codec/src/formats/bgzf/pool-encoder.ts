import { closedError } from "@x/channel/internal";
import type { Encoder } from "../../encoders/encoder";
import type { OutputBuffer } from "../../encoders/output-buffer";
import { Output, runJob } from "../../threads/job";
import type { PoolReply } from "../../threads/pool";
import { BLOCK_BYTES, endMarker } from "./framing";
import { bgzfPack } from "./pack.job";

/** Large enough to make up for sending it to a thread, and small enough that the threads finish together. */
const BATCH_BYTES = 8 * BLOCK_BYTES;
/** Enough that no thread idles while this one is busy with its input. */
const BATCHES_PER_THREAD = 4;

/** Packs batches of blocks on the thread pool, and writes them in order. Less than a batch starts no thread. */
export class PoolEncoder implements Encoder {
  readonly #output: OutputBuffer;
  readonly #module: WebAssembly.Module;
  readonly #level: number;
  readonly #threads: number;
  readonly #running: Promise<PoolReply>[] = [];
  readonly #spare: { input: ArrayBuffer; output: ArrayBuffer }[] = [];
  #batch: { input: ArrayBuffer; output: ArrayBuffer } | undefined;
  #gathered = 0;
  #closed = false;

  constructor(output: OutputBuffer, module: WebAssembly.Module, level: number, threads: number) {
    this.#output = output;
    this.#module = module;
    this.#level = level;
    this.#threads = threads;
  }

  async write(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; ) {
      this.#batch ??= this.#spare.pop() ?? {
        input: new ArrayBuffer(BATCH_BYTES),
        output: new ArrayBuffer(0),
      };
      const part = bytes.subarray(at, at + BATCH_BYTES - this.#gathered);
      new Uint8Array(this.#batch.input).set(part, this.#gathered);
      this.#gathered += part.length;
      at += part.length;
      if (this.#gathered < BATCH_BYTES) return;
      await this.#startBatch();
      await this.#deliver(this.#threads * BATCHES_PER_THREAD);
    }
  }

  async flush(): Promise<void> {
    await this.#startBatch();
    await this.#deliver(0);
  }

  async finish(): Promise<void> {
    await this.flush();
    await this.#output.write(endMarker());
  }

  close(): void {
    this.#closed = true;
    this.#spare.length = 0;
  }

  async #startBatch(): Promise<void> {
    if (!this.#batch) return;
    const { input, output } = this.#batch;
    const request = {
      job: bgzfPack,
      module: this.#module,
      input: new Uint8Array(input, 0, this.#gathered),
      params: this.#level,
    };
    const isSmall = this.#gathered < BATCH_BYTES && this.#running.length === 0;
    this.#batch = undefined;
    this.#gathered = 0;
    if (isSmall) {
      this.#running.push(Promise.resolve({ result: runJob(request, new Output(output)), input }));
      return;
    }
    const { runOnPool } = await import("../../threads/pool");
    const reply = runOnPool({ ...request, output }, this.#threads);
    reply.catch(() => {}); // It is reported in its turn.
    this.#running.push(reply);
  }

  /** Writes the oldest batches, until at most `most` are left. */
  async #deliver(most: number): Promise<void> {
    while (this.#running.length > most) {
      const { result, input } = await (this.#running.shift() as Promise<PoolReply>);
      if (this.#closed) throw closedError("The sink");
      if (result.error) throw result.error;
      await this.#output.write(result.output);
      this.#spare.push({ input, output: result.output.buffer as ArrayBuffer });
    }
  }
}
