// Undoes a `Content-Encoding` strictly: every member is decoded, and a stream that is cut off is an error.
import type { Transform } from "node:stream";
import zlib from "node:zlib";
import { XioError } from "../../error";
import { channelFromStream } from "../../streams/channel-from-stream";
import { channelToStream } from "../../streams/channel-to-stream";

type Body = ReadableStream<Uint8Array>;
type Decoder = Transform & zlib.Zlib;
/** Makes a decoder for a member that starts with `first`. */
type NewDecoder = (first: Uint8Array) => Decoder;

const OPTIONS = { chunkSize: 64 * 1024 };
/** Each coding costs a decoder's memory, and no honest server stacks more than two. */
const MOST_CODINGS = 5;
/** The low half of a zlib stream's first byte (RFC 1950, 2.2). */
const ZLIB_METHOD = 8;
/** RFC 8878, 3.1.1. */
const ZSTD_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];

/** `body` without the codings that the header lists. If one of them is unknown, it stays as it is. */
export function decodedBody(body: Body, contentEncoding: string | null): Body {
  const codings = (contentEncoding ?? "")
    .split(",")
    .map((coding) => coding.trim().toLowerCase())
    .filter((coding) => coding !== "" && coding !== "identity");
  if (codings.length > MOST_CODINGS) return body;
  const decoders = codings.map(decoderFor);
  if (!decoders.every((newDecoder) => newDecoder !== undefined)) return body;
  return decoders.reduceRight((coded, newDecoder, i) => decodeOnce(coded, codings[i], newDecoder), body);
}

function decoderFor(coding: string): NewDecoder | undefined {
  switch (coding) {
    case "gzip":
    case "x-gzip":
      return () => zlib.createGunzip(OPTIONS);
    case "deflate":
      // It means zlib, but some servers send raw deflate (RFC 9110, 8.4.1.2).
      return (first) =>
        (first[0] & 0x0f) === ZLIB_METHOD ? zlib.createInflate(OPTIONS) : zlib.createInflateRaw(OPTIONS);
    case "br":
      return () => zlib.createBrotliDecompress(OPTIONS);
    case "zstd":
      return strictZstd();
    default:
      return undefined;
  }
}

/** Node 20 has no zstd decoder, and that of Node 22 accepts a frame that is cut off. Neither will do. */
function strictZstd(): NewDecoder | undefined {
  const { createZstdDecompress, zstdDecompressSync } = zlib as {
    createZstdDecompress?: (options: typeof OPTIONS) => Decoder;
    zstdDecompressSync?: (bytes: Uint8Array) => Uint8Array;
  };
  if (!createZstdDecompress || !zstdDecompressSync) return undefined;
  try {
    zstdDecompressSync(Uint8Array.from(ZSTD_MAGIC));
    return undefined;
  } catch {
    return () => createZstdDecompress(OPTIONS);
  }
}

function decodeOnce(body: Body, coding: string, newDecoder: NewDecoder): Body {
  const reader = body.getReader();
  const chunks = decodeMembers(async () => (await reader.read()).value, coding, newDecoder);
  const decoded = channelFromStream(chunks);
  return channelToStream({
    read: (into, options) => decoded.read(into, options),
    close() {
      reader.cancel().catch(() => {});
      return decoded.close();
    },
  });
}

/** Node's decoders end quietly at what follows a member, so another one takes over, after any zeros. */
async function* decodeMembers(
  next: () => Promise<Uint8Array | undefined>,
  coding: string,
  newDecoder: NewDecoder,
): AsyncGenerator<Uint8Array> {
  try {
    let chunk = await next();
    while (chunk) {
      chunk = yield* decodeFrom(chunk, next, newDecoder(chunk));
      while (chunk?.every((byte) => byte === 0)) chunk = await next();
      chunk = chunk?.subarray(chunk.findIndex((byte) => byte !== 0));
    }
  } catch (error) {
    throw explained(error as Error, coding);
  }
}

/** Decodes until the body ends or the decoder takes no more, and returns the rest of the last chunk. */
async function* decodeFrom(
  first: Uint8Array,
  next: () => Promise<Uint8Array | undefined>,
  decoder: Decoder,
): AsyncGenerator<Uint8Array, Uint8Array | undefined> {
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

/** A decoder's failure as one of ours. That of the connection stays as it is. */
function explained(error: NodeJS.ErrnoException, coding: string): Error {
  if (!/^(Z_|ZSTD_|ERR__ERROR_)/.test(String(error.code))) return error;
  const [code, fault] =
    error.code === "Z_BUF_ERROR"
      ? (["ERR_TRUNCATED", "cut off"] as const)
      : (["ERR_CORRUPT", "damaged"] as const);
  return new XioError(
    code,
    `The ${coding} data that the server sends as its Content-Encoding is ${fault}: ${error.message}`,
  );
}
