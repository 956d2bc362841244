// Finds out how a server offers a file. A ranged GET comes first, since a presigned address refuses HEAD.
import { IS_BROWSER } from "#remote";
import {
  contentLength,
  contentRange,
  describeFile,
  isEncoded,
  isPage,
  isPartial,
  type RemoteFile,
} from "./answers";
import { Exchange } from "./exchange";
import { Setback } from "./failures";
import { HttpError } from "./http-error";
import { openingRequest } from "./opening-request";
import { type Link, withRetries } from "./retries";
import { checkSameFile, pageInstead } from "./same-file";

/** Enough for a format's header and for most small files. */
export const HEAD_BYTES = 64 * 1024;

/** A file whose server gives any range of it. */
export interface Seekable {
  file: RemoteFile & { size: number };
  /** The first bytes of the file; there may be none. */
  head: Uint8Array;
}

/** A file that can only be downloaded from its start. */
export interface InOrder {
  file: RemoteFile;
  /** A download of the whole file, not yet read. */
  exchange: Exchange;
  /** Why it can't be read at a position, in words for the user. */
  reason: string;
  /** Whether a Content-Encoding is undone on the way, as far as can be told. */
  mayBeDecoded: boolean;
}

const REASONS = {
  ignored: "the server ignores Range",
  encoded: "the server sends the file with a Content-Encoding",
  blocked: "the browser rejects the server's answer to Range, for its Content-Encoding or by CORS",
  unsized: "the server does not tell the file's size",
  hidden: "the server shows no Content-Range (for a browser, name it in Access-Control-Expose-Headers)",
};

export async function probe(link: Link, signal?: AbortSignal): Promise<Seekable | InOrder> {
  try {
    return await withRetries(link, signal, () => probeOnce(link, signal));
  } catch (error) {
    // Chromium fails a compressed answer to a Range just as it does a lost connection.
    if (!IS_BROWSER || !(error instanceof HttpError) || error.status !== 0) throw error;
    return askForWhole(link, "blocked", signal).catch(() => Promise.reject(signal?.reason ?? error));
  }
}

async function probeOnce(link: Link, signal?: AbortSignal): Promise<Seekable | InOrder> {
  const exchange = await openingRequest(link, { headers: { range: `bytes=0-${HEAD_BYTES - 1}` } }, signal);
  const { response } = exchange;
  const length = contentLength(response);
  const isWhole = response.ok && !isPartial(response) && !isEncoded(response);
  // A server that seeks may answer 200 when the range covers the file.
  const isSmall =
    length === 0 ||
    (response.headers.get("accept-ranges") === "bytes" && (length ?? HEAD_BYTES) < HEAD_BYTES);
  // A 200 of just the length that was asked for may be the range under a wrong status.
  if (isWhole && !isSmall && length !== HEAD_BYTES) return inOrder(exchange, "ignored");

  const found = await examine(link, exchange, signal).finally(() => exchange.cancel());
  if (typeof found !== "string") return found;
  const whole = await askForWhole(link, found, signal);
  // Nothing of the first answer is kept, so the two need not be of one version. But it did show the kind of file.
  if ("exchange" in whole && whole.file.isPage && response.ok && !isPage(response)) {
    whole.exchange.cancel();
    throw pageInstead(whole.exchange.response.status, link.transport.host);
  }
  return whole;
}

const fileOf = ({ response, server }: Exchange, ranges: RemoteFile["ranges"], size?: number): RemoteFile => ({
  ...describeFile(response, ranges, size),
  host: server?.url.host,
});

type Reason = keyof typeof REASONS;

/** The file as a source, or why it can't be one. */
async function examine(link: Link, exchange: Exchange, signal?: AbortSignal): Promise<Seekable | Reason> {
  const { response } = exchange;
  const [range, length] = [contentRange(response), contentLength(response)];
  if (response.status === 416 && range?.size !== undefined) {
    return { file: { ...fileOf(exchange, "stated"), size: range.size }, head: new Uint8Array(0) };
  }
  if (!response.ok) return "ignored";
  if (isEncoded(response)) return "encoded";
  const partial = isPartial(response);
  if (!partial && length === HEAD_BYTES) return "ignored";
  const blind = partial && !response.headers.has("content-range");
  if (blind && response.headers.get("content-type")?.startsWith("multipart/byteranges")) return "ignored";

  const { bytes, ended } = await readHead(exchange, signal);
  // Across origins a browser hides Content-Encoding too, but then the body is not as long as it was said to be.
  if (length !== undefined && (bytes.length > length || (ended && bytes.length < length))) return "encoded";

  const file = fileOf(exchange, blind ? "blind" : "stated");
  const partsLackSize = partial && range?.size === undefined;
  const statedSize = partial ? range?.size : length;
  // A body that was not read to its end still holds its connection, which a HEAD request may have to wait for.
  exchange.cancel();
  const size = partsLackSize ? await sizeByHeadRequest(link, file, signal) : statedSize;
  if (size === undefined || (partsLackSize && size < bytes.length)) return blind ? "hidden" : "unsized";
  // The bytes are kept only if they are known to be the first. Without a Content-Range, they are those asked for.
  const asked = { start: 0, end: Math.min(size, HEAD_BYTES) };
  const sent = blind || !partial ? asked : range?.sent;
  const fits = sent?.start === 0 && bytes.length <= sent.end;
  return { file: { ...file, size, partsLackSize }, head: fits ? bytes : new Uint8Array(0) };
}

/** Up to one byte more than was asked for. What a broken connection leaves out is fetched when it is needed. */
async function readHead(
  exchange: Exchange,
  signal?: AbortSignal,
): Promise<{ bytes: Uint8Array; ended: boolean }> {
  const bytes = new Uint8Array(HEAD_BYTES + 1);
  let length = 0;
  const stop = exchange.cancelOn(signal);
  try {
    while (length < bytes.length) {
      const chunk = (await exchange.next())?.subarray(0, bytes.length - length);
      if (!chunk) return { bytes: bytes.subarray(0, length), ended: true };
      bytes.set(chunk, length);
      length += chunk.length;
    }
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error instanceof Setback)) throw error;
  } finally {
    stop();
  }
  return { bytes: bytes.subarray(0, length), ended: false };
}

/** For a server whose partial answers don't show the size. Undefined if it won't tell in this way either. */
async function sizeByHeadRequest(
  link: Link,
  file: RemoteFile,
  signal?: AbortSignal,
): Promise<number | undefined> {
  try {
    const exchange = await Exchange.start(link, { method: "HEAD", headers: {} }, signal);
    exchange.cancel();
    const { response } = exchange;
    if (response.status !== 200 || isEncoded(response)) return undefined;
    checkSameFile(file, response, link.transport.host);
    // The GET had bytes, so a length of 0 is that of the empty answer to HEAD.
    return contentLength(response) || undefined;
  } catch (error) {
    // A browser reports a method that CORS forbids as a failed connection, and 501 is how some refuse it.
    // A 200 fails if it is not shown to be about the file.
    const isBusy = error instanceof Setback && ![0, 200, 501].includes(error.status);
    if (error instanceof HttpError && !isBusy) return undefined;
    throw error;
  }
}

async function askForWhole(link: Link, reason: Reason, signal?: AbortSignal): Promise<Seekable | InOrder> {
  const exchange = await openingRequest(link, { headers: {}, encoded: reason === "encoded" }, signal);
  const { response } = exchange;
  const isEmpty = response.status === 416 || (response.status === 200 && contentLength(response) === 0);
  if (!isEmpty && response.ok && !isPartial(response)) return inOrder(exchange, reason);
  exchange.cancel();
  if (isEmpty) return { file: { ...fileOf(exchange, "stated"), size: 0 }, head: new Uint8Array(0) };
  const { status } = response;
  throw new HttpError(
    status,
    `${link.transport.host} answered ${status} when asked for the whole file, and ${REASONS[reason]}`,
  );
}

function inOrder(exchange: Exchange, reason: Reason): InOrder {
  const { response } = exchange;
  const encoded = reason === "encoded" || isEncoded(response);
  // Across origins the length may be that of a hidden encoding.
  const size = encoded || response.type === "cors" ? undefined : contentLength(response);
  return {
    file: { ...fileOf(exchange, "none", size), encoded },
    exchange,
    reason: REASONS[reason],
    mayBeDecoded: reason === "encoded" || reason === "blocked",
  };
}
