import { XioError } from "@x/channel";
import { yieldToEventLoop } from "#platform";
import type { Compressor, CompressorOptions } from "../machines/contracts";
import type { Job } from "../threads/job";
import type { OutputBuffer } from "./output-buffer";

/** Compresses to an `OutputBuffer`. Each call but `close` waits for the one before it. */
export interface Encoder {
  /** Borrows `bytes` until it settles. */
  write(bytes: Uint8Array): Promise<void>;
  flush(): Promise<void>;
  finish(): Promise<void>;
  /** Frees what it holds. A call that is under way rejects. */
  close(): void;
}

/** How threads write one stream, of a format whose batches are compressed each on its own. */
export interface Packing {
  /** Turns a batch into its stored bytes. It is exported from a file named `pack.job.ts`. */
  readonly job: Job;
  readonly module: WebAssembly.Module;
  readonly params: unknown;
  /** The decoded size of every batch but the last, and but those that a flush ends. */
  readonly batchBytes: number;
  /** Is shown the sizes of each batch, in order. */
  note?(batch: { stored: number; decoded: number }): void;
  /** What follows the last batch. */
  end(): Uint8Array;
}

/** The module that writes a format. */
export interface Writer {
  compressor(options: CompressorOptions): Compressor & Disposable;
  /** For a format that several threads can write. It gives the same bytes as the compressor. */
  packing?(level: number | undefined): Packing;
}

/** Compressing to memory never waits, so it makes way for timers and signals this often. */
const LONGEST_TURN_MS = 25;
/** The most that a compressor is given at once, since data that packs well would fill no buffer for long. */
const LARGEST_INPUT = 2 ** 20;

/** Gathers small writes into a buffer before the compressor runs; large ones reach it without a copy. */
export function compressorEncoder(compressor: Compressor, output: OutputBuffer): Encoder {
  const buffer = new Uint8Array(output.size);
  let gathered = 0;
  let turnEnds = Date.now() + LONGEST_TURN_MS;

  async function drain(): Promise<void> {
    while (!compressor.needsInput && !compressor.finished) {
      await output.commit(compressor.compress(output.free));
      if (Date.now() < turnEnds) continue;
      await yieldToEventLoop();
      turnEnds = Date.now() + LONGEST_TURN_MS;
    }
  }

  async function feed(bytes: Uint8Array): Promise<void> {
    for (let at = 0; at < bytes.length; at += LARGEST_INPUT) {
      compressor.setInput(bytes.subarray(at, at + LARGEST_INPUT));
      await drain();
    }
  }

  function feedGathered(): Promise<void> {
    const bytes = buffer.subarray(0, gathered);
    gathered = 0;
    return feed(bytes);
  }

  return {
    async write(bytes) {
      let rest = bytes;
      if (gathered > 0) {
        const part = bytes.subarray(0, buffer.length - gathered);
        buffer.set(part, gathered);
        gathered += part.length;
        if (gathered < buffer.length) return;
        await feedGathered();
        rest = bytes.subarray(part.length);
      }
      if (rest.length >= buffer.length) return feed(rest);
      buffer.set(rest);
      gathered = rest.length;
    },
    async flush() {
      if (!compressor.flush) throw new XioError("ERR_UNSUPPORTED", "this compressor has no flush()");
      await feedGathered();
      compressor.flush();
      await drain();
    },
    async finish() {
      await feedGathered();
      compressor.finish();
      await drain();
    },
    close: () => compressor.close(),
  };
}
