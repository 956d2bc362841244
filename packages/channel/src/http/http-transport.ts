import type { SourceOptions } from "../location";
import { isPage } from "./answers";
import { readErrorDocument } from "./error-document";
import { refusal, Setback } from "./failures";
import { checkedHeaders, takeBasicAuthorization } from "./headers";
import { HttpError } from "./http-error";
import { clientOf, follow, parseHttpUrl, type Route } from "./redirects";
import {
  type Arrival,
  arrival,
  discard,
  type FileRequest,
  isAboutFile,
  type Reply,
  type Transport,
} from "./transport";

/** Statuses end at 599 (RFC 9110, 15). A higher one is a host's own, as is GitHub's 618 for an expired signature. */
const LAST_STATUS = 599;

const isLasting = (error: unknown): boolean =>
  error instanceof HttpError && (!(error instanceof Setback) || error.status > LAST_STATUS);

/**
 * Requests to an `http(s):` address. Where it first redirects to is kept: that saves a round trip for
 * each read, and stays with one mirror. When that target fails, the address is asked again.
 */
export function httpTransport(location: string | URL, options: SourceOptions): Transport {
  const url = parseHttpUrl(location);
  if (!url) throw new TypeError("The address is not a valid URL");
  const { username } = url;
  const headers = checkedHeaders(options.headers);
  const basic = takeBasicAuthorization(url);
  if (basic && !headers.has("authorization")) headers.set("authorization", basic);
  const route: Route = {
    client: clientOf(options),
    origin: url.origin,
    credentials: () => headers,
    userAgent: headers.get("user-agent") ?? undefined,
  };
  /** Where the address has redirected to, and later requests go. */
  let target: URL | undefined;
  /** Whether the file itself is labelled as HTML; undefined until the first answer. */
  let isFileHtml: boolean | undefined;
  /** An expired session or an outage may lead to a page, which is no place to ask again. */
  const isStrayPage = (response: Reply): boolean => response.ok && isPage(response) && isFileHtml === false;

  const ask = async (start: URL, request: FileRequest): Promise<Arrival> => {
    const { response, url: end } = await follow(route, start, request);
    if (!isAboutFile(response)) {
      // The document's message may quote the signed address, so only its code is shown.
      const { code } = await readErrorDocument(response);
      const advice = end.origin === url.origin ? undefined : leftBehind(response.status, headers, end);
      throw refusal(response, end.host, { code, advice });
    }
    const keep = (): void => {
      target = end;
    };
    // An address that is signed for HEAD is of no use for GET. Another host must first prove to have the same file.
    if (request.method === "GET" && !isStrayPage(response) && (target ?? end).host === end.host) keep();
    if (response.ok) isFileHtml ??= isPage(response);
    return { ...arrival(response, url, end), server: { url: end, keep } };
  };

  return {
    name: url.origin + url.pathname,
    // Without the password, which could be guessed from a hash.
    address: `${username}@${url.href}`,
    host: url.host,
    origin: url.origin,
    async send(request) {
      const kept = request.via ?? target ?? url;
      if (kept.href === url.href) return ask(url, request);
      // Either may be gone for good while the other is only busy: a link can be for one use.
      const [first, second] = request.anotherWay ? [url, kept] : [kept, url];
      try {
        const answer = await ask(first, request);
        if (!isStrayPage(answer.response)) return answer;
        discard(answer.response);
      } catch (error) {
        if (request.signal.aborted || !isLasting(error)) throw error;
      }
      return ask(second, request);
    },
  };
}

/** Advice for a refusal by another origin, if the user gave credentials that were not sent there. */
function leftBehind(status: number, headers: Headers, { origin }: URL): string | undefined {
  const name = ["Authorization", "Cookie"].find((header) => headers.has(header));
  if (!name || (status !== 401 && status !== 403)) return undefined;
  return `the ${name} header was left behind at the redirect to ${origin}, another origin; if it is meant for there, open that address`;
}
