// What went wrong with one request, whether another may do better, and how to say so without a secret.
import { IS_BROWSER } from "#remote";
import { HttpError } from "./http-error";
import type { Reply } from "./transport";

/** A failure that is worth another request. It never leaves the retry loop. */
export class Setback extends HttpError {
  /** Milliseconds that the server asked us to wait. */
  retryAfter = 0;
}

/** Failures of name look-up, of TLS and of fetch's own rules, which waiting does not mend. A body is past them all. */
const LASTING =
  /ENOTFOUND|EPROTO\b|CERT|SELF_SIGNED|ERR_SSL|ERR_TLS|UNABLE_TO_|UND_ERR_INVALID_ARG|HPE_|bad port/;

const ADVICE: Record<number, string> = {
  401: "check the credentials",
  403: "check the credentials, and that a signed address has not expired",
  404: "check the address",
  407: "check the proxy's credentials",
};

/** Someone else's text as one short line, without the passwords and queries of any address in it. */
export function scrub(text: string): string {
  return text
    .replace(/\/\/[^/\s]*@/g, "//")
    .replace(/\?\S+/g, "")
    .replace(/[\p{Cc}\s]+/gu, " ")
    .slice(0, 300);
}

/** For a rejection by `fetch` or by a body. The original is not kept as a cause: it may quote the address. */
export function networkFailure(error: unknown, host: string, stage: "request" | "body"): HttpError {
  type Failure = { code?: unknown; message?: unknown; cause?: Failure } | undefined;
  const root = (error as Failure)?.cause ?? (error as Failure);
  const [code, text] = [
    typeof root?.code === "string" ? root.code : "",
    scrub(String(root?.message ?? root)),
  ];
  const detail = text.includes(code) ? text : `${text} (${code})`.trim();
  // A browser gives no reason at all, and a refusal by CORS looks the same as a lost connection.
  const advice = IS_BROWSER && !code ? "; if the server is up, check its CORS settings" : "";
  const message = `The connection to ${host} failed: ${detail}${advice}`;
  return stage === "request" && LASTING.test(detail) ? new HttpError(0, message) : new Setback(0, message);
}

/** What an answer says beyond its status. */
export interface Explanation {
  /** S3's name for the error. */
  code?: string;
  message?: string;
  advice?: string;
}

/** For an answer that is not the file. */
export function refusal(response: Reply, host: string, { code, message, advice }: Explanation): HttpError {
  const { status } = response;
  const what = `${status} ${code ?? scrub(response.statusText)}`.trim() + (message ? ` (${message})` : "");
  const text = [`${host} answered ${what}`, advice ?? ADVICE[status]].filter(Boolean).join("; ");
  // S3 reports an idle connection as 400 RequestTimeout.
  if (status !== 408 && status !== 429 && status < 500 && code !== "RequestTimeout") {
    return new HttpError(status, text);
  }
  const setback = new Setback(status, text);
  setback.retryAfter = retryAfter(response.headers, Date.now());
  return setback;
}

/** `Retry-After` in milliseconds. It holds seconds, or a date by the server's clock (RFC 9110, 10.2.3). */
export function retryAfter(headers: Headers, now: number): number {
  const value = headers.get("retry-after") ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  return Math.max(0, Date.parse(value) - (Date.parse(headers.get("date") ?? "") || now)) || 0;
}
