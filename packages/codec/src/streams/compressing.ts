import type { Sink } from "@x/channel";
import { checkCount, checkSink, closedError, guardSink } from "@x/channel/internal";
import { countCores } from "#platform";
import { compressorEncoder, type Encoder } from "../encoders/encoder";
import { OutputBuffer } from "../encoders/output-buffer";
import { type WritableFormat, writerNamed } from "../formats/writers";
import { checkLevel } from "../machines/checks";
import type { Compressor, CompressorOptions } from "../machines/contracts";
import { DEFAULT_BUFFER_SIZE } from "./buffer-size";

/** What `compressing` writes to its sink. */
export interface CompressingOptions extends CompressorOptions {
  /** A format's name; or a compressor, with its own level and dictionary, which is closed at the end. */
  format: WritableFormat | Compressor;
  /** The size of each write to the inner sink but the last; 64 KiB by default. */
  bufferSize?: number;
  /** For BGZF and zstd; all cores by default. The output does not depend on it, and small inputs start no thread. */
  threads?: number;
}

/** A sink that compresses. Disposing of it without `close` aborts it. */
export interface CompressingSink extends Required<Sink>, AsyncDisposable {
  /** Hands the inner sink, in a short write if need be, enough to decode all that was written so far. */
  flush(): Promise<void>;
}

/** Written in place of bytes, so that a flush keeps its turn among the writes. */
const FLUSH = /* @__PURE__ */ new Uint8Array(1);

function encoderFor({ format, level, threads }: CompressingOptions): (to: OutputBuffer) => Promise<Encoder> {
  if (threads !== undefined) checkCount("threads", threads, 1);
  if (typeof format === "object") {
    checkLevel(level);
    return async (output) => compressorEncoder(format, output);
  }
  const load = writerNamed(format, level);
  return async (output) => {
    const { compressor, packing } = await load();
    const count = threads ?? (await countCores());
    if (!packing || count === 1) return compressorEncoder(compressor({ level }), output);
    const { PoolEncoder } = await import("../encoders/pool-encoder");
    return new PoolEncoder(output, packing(level), count);
  };
}

/**
 * Compresses what is written, on its way to `sink`. `close` ends the stream and closes `sink`. `abort`,
 * or `close` after a failure, leaves the stream unfinished and aborts `sink`, or closes one that can't abort.
 *
 * @example
 * ```js
 * import { fileSink } from "@x/channel";
 * import { compressing } from "@x/codec";
 * import { statSync } from "node:fs";
 *
 * const sink = compressing(await fileSink("zeros.gz"), { format: "gzip" });
 * await sink.write(new Uint8Array(1e6));
 * await sink.close();
 * console.log(statSync("zeros.gz").size < 2000); // true
 * ```
 */
export function compressing(sink: Sink, options: CompressingOptions): CompressingSink {
  const { format, bufferSize = DEFAULT_BUFFER_SIZE } = options;
  checkSink(sink);
  checkCount("bufferSize", bufferSize, 1);
  const start = encoderFor(options);
  let aborted = false;
  let closed = false;
  const output = new OutputBuffer(
    { write: (bytes) => (aborted ? Promise.reject(closedError("The sink")) : sink.write(bytes)) },
    bufferSize,
  );
  let starting: Promise<Encoder> | undefined;
  const started = (): Promise<Encoder> => (starting ??= start(output));

  const guarded = guardSink({
    async write(bytes) {
      const encoder = await started();
      if (bytes !== FLUSH) return encoder.write(bytes);
      await encoder.flush();
      await output.flush();
    },
    async close() {
      const encoder = await started();
      await encoder.finish();
      encoder.close();
      await output.flush();
      if (aborted) throw closedError("The sink");
      closed = true;
      await sink.close();
    },
    async abort(reason) {
      aborted = true;
      if (typeof format === "object") format.close();
      starting?.then((encoder) => encoder.close()).catch(() => {});
      if (sink.abort) await sink.abort(reason);
      else if (!closed) await sink.close();
    },
  });
  return { ...guarded, flush: () => guarded.write(FLUSH) };
}
