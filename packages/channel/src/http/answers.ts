// What an answer's headers say about the file and about the bytes that follow. No I/O.
import type { ByteRange } from "../reading/plan-reads";
import { Setback } from "./failures";
import { HttpError } from "./http-error";

/** The most unwanted bytes that are read through on a server that is known to seek. */
const MOST_SKIPPED = 16 * 1024 * 1024;

export type Answer = Pick<Response, "status" | "headers" | "type">;

/** What the first answer told, and every later one must agree with. */
export interface RemoteFile {
  size?: number;
  etag?: string;
  modified?: string;
  /** Who gave these, if the address is one that may lead to mirrors. */
  host?: string;
  /** "blind": the server seeks, but `Content-Range` can't be seen. "none": it was not seen to seek. */
  ranges: "stated" | "blind" | "none";
  /** The size came from HEAD, since the server's partial answers don't show it. */
  partsLackSize?: boolean;
  /** It is labelled as HTML. */
  isPage: boolean;
  /** The body is compressed in transit, so positions count decoded bytes and mean nothing to the server. */
  encoded?: boolean;
  /** It has a `Content-Encoding` that can be seen, which across origins it may not be. */
  showsEncoding: boolean;
  /** Across origins `If-Match` needs a preflight, which many servers refuse. */
  crossOrigin: boolean;
}

function wholeNumber(text: string | null | undefined): number | undefined {
  return /^\d+$/.test(text ?? "") && Number.isSafeInteger(Number(text)) ? Number(text) : undefined;
}

export const contentLength = ({ headers }: Answer): number | undefined =>
  wholeNumber(headers.get("content-length"));

/** RFC 9110, 14.4. Either part may be a star. Undefined if the header is missing or makes no sense. */
export function contentRange({ headers }: Answer): { sent?: ByteRange; size?: number } | undefined {
  const match = /^bytes[ =]\s*(?:(\d+)-(\d+)|\*)\/(\d+|\*)$/i.exec(headers.get("content-range") ?? "");
  if (!match) return undefined;
  const [first, last, size] = match.slice(1).map(wholeNumber);
  if (first === undefined || last === undefined) return { size };
  return first <= last
    ? { sent: { start: first, end: Math.min(last + 1, size ?? last + 1) }, size }
    : undefined;
}

/** True for the codings that `fetch` undoes. Stored objects also carry labels such as "UTF-8", which it ignores. */
export const isEncoded = ({ headers }: Answer): boolean =>
  /\b(gzip|deflate|br|zstd)\b/i.test(headers.get("content-encoding") ?? "");

export const isPartial = (answer: Answer): boolean =>
  answer.status === 206 || answer.headers.has("content-range");

export const isPage = ({ headers }: Answer): boolean =>
  /^(text\/html|application\/xhtml\+xml)\b/i.test(headers.get("content-type") ?? "");

/** A weak ETag may stay the same while the bytes change (RFC 9110, 8.8.1). */
export const isWeak = (etag: string): boolean => etag.startsWith("W/");

export function describeFile(answer: Answer, ranges: RemoteFile["ranges"], size?: number): RemoteFile {
  const [etag, modified] = ["etag", "last-modified"].map((name) => answer.headers.get(name) || undefined);
  return {
    size,
    etag,
    modified,
    ranges,
    isPage: isPage(answer),
    showsEncoding: isEncoded(answer),
    crossOrigin: answer.type === "cors",
  };
}

export const hasWeakTagAndDate = ({ etag = "", modified }: RemoteFile): boolean =>
  isWeak(etag) && modified !== undefined;

/** Changes whenever the content does, as far as the server tells. */
export function versionOf(file: RemoteFile): string | undefined {
  const { etag, modified, size } = file;
  if (hasWeakTagAndDate(file)) return `${etag}, ${modified}`;
  return etag ?? (modified && `${modified}, ${size} bytes`);
}

/** The headers that ask for `[start, end)` of this version of the file. */
export function requestHeaders(file: RemoteFile, start: number, end: number): Record<string, string> {
  const headers: Record<string, string> = {};
  if (file.ranges !== "none" || (start > 0 && file.size !== undefined))
    headers.range = `bytes=${start}-${end - 1}`;
  // If-Match compares strongly, so a weak tag would never match (RFC 9110, 13.1.1).
  if (file.etag?.startsWith('"') && !file.crossOrigin && !file.encoded) headers["if-match"] = file.etag;
  return headers;
}

/** Where the body of the answer to a request for `asked` lies. Throws unless it holds the first byte asked for. */
export function placeBody(file: RemoteFile, answer: Answer, asked: ByteRange, host: string): ByteRange {
  const { status } = answer;
  const [partial, range, length] = [isPartial(answer), contentRange(answer), contentLength(answer)];
  const encoded = isEncoded(answer);
  if (encoded && (partial || file.size !== undefined)) {
    throw new HttpError(status, `${host} compressed a part of the file, although it was asked not to`);
  }

  let sent = partial ? range?.sent : { start: 0, end: file.size ?? Number.POSITIVE_INFINITY };
  if (file.ranges === "blind" && partial && !answer.headers.has("content-range")) sent = asked;
  if (!sent || (partial && length !== undefined && length > sent.end - sent.start)) {
    throw new HttpError(status, `${host} sent a part of the file without a Content-Range that fits it`);
  }
  const mostSkipped = file.ranges === "none" ? Number.POSITIVE_INFINITY : MOST_SKIPPED;
  if (sent.start > asked.start || sent.end <= asked.start || asked.start - sent.start > mostSkipped) {
    throw new Setback(
      status,
      `${host} sent bytes ${sent.start}-${sent.end} when asked for ${asked.start}-${asked.end}`,
    );
  }
  return sent;
}
