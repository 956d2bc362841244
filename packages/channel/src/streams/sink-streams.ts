import { checkSink, kindOf } from "../arguments";
import type { Sink } from "../contracts";
import { guardSink, type SinkCore } from "../guards/sink";

/** The members of a Node `Writable` that a sink uses, so that these types need none of Node's. */
export interface NodeWritable {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
  end(done: (error?: Error | null) => void): unknown;
  destroy(): unknown;
  on(event: "error" | "close", listener: (error?: Error) => void): unknown;
}

/** Writes to a web or Node stream, at its pace. `close` ends the stream, and `abort` destroys it. */
export function sinkFromStream(
  stream: WritableStream<Uint8Array> | NodeWritable,
): Required<Sink> & AsyncDisposable {
  if (typeof (stream as WritableStream)?.getWriter === "function") {
    return guardSink(webCore((stream as WritableStream<Uint8Array>).getWriter()));
  }
  if (typeof (stream as NodeWritable)?.end === "function") return guardSink(nodeCore(stream as NodeWritable));
  throw new TypeError(`Expected a writable stream, not ${kindOf(stream)}`);
}

// Both kinds of stream may keep a chunk after its write has completed, so both get a copy.

function webCore(writer: WritableStreamDefaultWriter<Uint8Array>): SinkCore {
  return {
    write: (bytes) => writer.write(new Uint8Array(bytes)),
    close: () => writer.close(),
    abort: (reason) => writer.abort(reason),
  };
}

function nodeCore(stream: NodeWritable): SinkCore {
  let failure: Error | undefined;
  let interrupt: ((error: Error) => void) | undefined;
  // A stream that is destroyed in the middle of a write may never call back.
  const fail = (error?: Error): void => {
    failure ??= error ?? Object.assign(new Error("The stream was closed early"), { code: "EPIPE" });
    interrupt?.(failure);
  };
  stream.on("error", fail);
  stream.on("close", () => fail());
  const call = (start: (done: (error?: Error | null) => void) => unknown): Promise<void> =>
    new Promise((resolve, reject) => {
      if (failure) throw failure;
      interrupt = reject;
      start((error) => (error ? reject(failure ?? error) : resolve()));
    });
  return {
    write: (bytes) => call((done) => stream.write(new Uint8Array(bytes), done)),
    close: () => call((done) => stream.end(done)),
    abort: () => void stream.destroy(),
  };
}

/**
 * A sink as a web stream. Node's `pipeline` and `Writable.fromWeb` take the result as it is.
 * Aborting the stream aborts the sink, or closes one that has no `abort`.
 */
export function sinkToStream(sink: Sink): WritableStream<Uint8Array> {
  checkSink(sink);
  const abort = (reason: unknown): Promise<void> => (sink.abort ? sink.abort(reason) : sink.close());
  return new WritableStream<Uint8Array>({
    async write(bytes) {
      try {
        await sink.write(bytes);
      } catch (error) {
        // A stream that fails by itself calls neither `close` nor `abort`.
        await abort(error).catch(() => {});
        throw error;
      }
    },
    close: () => sink.close(),
    abort,
  });
}
