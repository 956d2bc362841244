import type { ProgressOptions, ReadOptions, RecordFile } from "@x/records";
import { positionOf } from "./milestones";

/** Records kept behind the page, so that going back a little reads nothing. */
export const KEPT_RECORDS = 2000;

/** A read that stays open between pages, so that the next page never decodes from the start. */
export class Cursor {
  /** The index of the first record that is held. */
  first: number;
  /** The stored bytes that the read has passed. */
  stored = 0;
  /** What ended the read early. */
  fault: unknown;

  readonly #stop = new AbortController();
  readonly #batches: AsyncIterator<string[]>;
  #records: string[] = [];
  #isDone = false;
  #watch: ProgressOptions = {};

  constructor(file: RecordFile, options: ReadOptions) {
    this.first = options.skip ?? 0;
    const onProgress: ProgressOptions["onProgress"] = (progress) => {
      this.stored = options.split || !file.size ? progress.stored : positionOf(file.size, progress);
      this.#watch.onProgress?.(progress);
    };
    this.#batches = file
      .batches({ ...options, signal: this.#stop.signal, onProgress })
      [Symbol.asyncIterator]();
  }

  get end(): number {
    return this.first + this.#records.length;
  }

  get isClosed(): boolean {
    return this.#stop.signal.aborted;
  }

  slice(from: number, count: number): string[] {
    return this.#records.slice(from - this.first, from - this.first + count);
  }

  /** Reads until `isFarEnough`, the end or a fault. A cancel closes the cursor. */
  async advance(isFarEnough: () => boolean, watch: ProgressOptions): Promise<void> {
    const stop = (): void => this.#stop.abort();
    this.#watch = watch;
    watch.signal?.addEventListener("abort", stop);
    try {
      while (!this.#isDone && !watch.signal?.aborted && !isFarEnough()) {
        const next = await this.#batches.next();
        this.#isDone = next.done === true;
        if (next.done) break;
        this.first += Math.max(0, this.#records.length - KEPT_RECORDS);
        this.#records = this.#records.slice(-KEPT_RECORDS).concat(next.value);
      }
    } catch (error) {
      this.fault = error;
      this.#isDone = true;
    } finally {
      watch.signal?.removeEventListener("abort", stop);
    }
    watch.signal?.throwIfAborted();
  }

  async close(): Promise<void> {
    this.#stop.abort();
    await this.#batches.return?.();
  }
}
