// Node's fetch undoes `Content-Encoding: gzip` leniently: a stream that is cut off just ends. So the
// header is hidden from it, and the body is decoded here.
import { createGunzip } from "node:zlib";
import { XioError } from "../error";
import { channelFromStream } from "../streams/channel-from-stream";
import { channelToStream } from "../streams/channel-to-stream";

/** The part of undici's dispatcher interface that sees a response before `fetch` does. */
interface Handler {
  onHeaders?(status: number, headers: Buffer[], ...rest: unknown[]): unknown;
}
interface Dispatcher {
  dispatch(options: unknown, handler: Handler): boolean;
}

/** Where undici keeps the dispatcher that `setGlobalDispatcher` sets, a proxy's for one. */
const GLOBAL_DISPATCHER = "undici.globalDispatcher.1";

/** As `fetch`. Where the runtime offers no such dispatcher, the decoding is left to it. */
export async function fetchStrictly(url: string, init: RequestInit): Promise<Response> {
  const inner = (globalThis as Record<symbol, Dispatcher | undefined>)[Symbol.for(GLOBAL_DISPATCHER)];
  if (!inner) return fetch(url, init);
  let hidden = false;
  const dispatcher: Dispatcher = {
    dispatch(options, handler) {
      const { onHeaders } = handler;
      if (onHeaders) {
        handler.onHeaders = function (status, headers, ...rest) {
          const at = headers.findIndex(
            (name, i) => i % 2 === 0 && /^content-encoding: *(x-)?gzip *$/i.test(`${name}:${headers[i + 1]}`),
          );
          hidden = status === 200 && at >= 0;
          return onHeaders.call(this, status, hidden ? headers.toSpliced(at, 2) : headers, ...rest);
        };
      }
      return inner.dispatch(options, handler);
    },
  };
  const response = await fetch(url, { ...init, dispatcher } as RequestInit);
  if (!hidden || !response.body) return response;
  const decoded = new Response(channelToStream(channelFromStream(gunzip(response.body))), response);
  decoded.headers.set("content-encoding", "gzip");
  return decoded;
}

/** Node's decoder ends quietly at a zero byte after a member, so another one takes over after the zeros. */
async function* gunzip(body: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = body.getReader();
  const next = async (): Promise<Uint8Array | undefined> => (await reader.read()).value;
  try {
    let chunk = await next();
    while (chunk) {
      chunk = yield* membersFrom(chunk, next);
      while (chunk?.every((byte) => byte === 0)) chunk = await next();
      chunk = chunk?.subarray(chunk.findIndex((byte) => byte !== 0));
    }
  } catch (error) {
    explain(error as Error);
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Decodes members until the body ends or a zero byte follows one, and returns the rest of the last chunk. */
async function* membersFrom(
  first: Uint8Array,
  next: () => Promise<Uint8Array | undefined>,
): AsyncGenerator<Uint8Array, Uint8Array | undefined> {
  const decoder = createGunzip({ chunkSize: 64 * 1024 });
  let chunk: Uint8Array | undefined = first;
  let given = 0;
  async function feed(): Promise<void> {
    for (; chunk; chunk = await next()) {
      given += chunk.length;
      await new Promise((written) => decoder.write(chunk, written));
      if (decoder.bytesWritten < given) return;
    }
    decoder.end();
  }
  feed().catch((error) => decoder.destroy(error));
  yield* decoder;
  return chunk?.subarray(chunk.length - (given - decoder.bytesWritten));
}

function explain(error: NodeJS.ErrnoException): never {
  if (!String(error.code).startsWith("Z_")) throw error;
  const [code, fault] =
    error.code === "Z_BUF_ERROR"
      ? (["ERR_TRUNCATED", "cut off"] as const)
      : (["ERR_CORRUPT", "damaged"] as const);
  throw new XioError(
    code,
    `The gzip data that the server sends as its Content-Encoding is ${fault}: ${error.message}`,
  );
}
