import type { SourceOptions } from "../location";
import { isPage } from "./answers";
import { refusal } from "./failures";
import { checkedHeaders, takeBasicAuthorization } from "./headers";
import { follow, parseHttpUrl, type Route } from "./redirects";
import { arrival, discard, isAboutFile, type Reply, readErrorDocument, type Transport } from "./transport";

/** How the target of a redirect says that its signature has run out. */
const EXPIRED = [400, 401, 403, 404, 410];

/**
 * Requests to an `http(s):` address. Where it first redirects to is kept: that saves a round trip for
 * each read, and stays with one mirror, whose ETag another would not share.
 */
export function httpTransport(location: string | URL, options: SourceOptions): Transport {
  const url = parseHttpUrl(location);
  if (!url) throw new TypeError("The address is not a valid URL");
  const { username } = url;
  const headers = checkedHeaders(options.headers);
  const basic = takeBasicAuthorization(url);
  if (basic && !headers.has("authorization")) headers.set("authorization", basic);
  const route: Route = {
    fetch: options.fetch,
    origin: url.origin,
    credentials: () => headers,
    userAgent: headers.get("user-agent"),
  };
  let target = url;
  let isFilePage: boolean | undefined;
  /** An expired session or an outage may lead to a page, which is no place to ask again. */
  const isStrayPage = (response: Reply): boolean => response.ok && isPage(response) && isFilePage === false;

  return {
    name: url.origin + url.pathname,
    // Without the password, which could be guessed from a hash.
    address: `${username}@${url.href}`,
    host: url.host,
    async send(request) {
      const start = target;
      let answer = await follow(route, start, request);
      const hasExpired = EXPIRED.includes(answer.response.status) || isStrayPage(answer.response);
      if (start.href !== url.href && hasExpired) {
        discard(answer.response);
        answer = await follow(route, url, request);
      }
      const { response } = answer;
      if (!isAboutFile(response)) {
        // The document's message may quote the signed address, so only its code is shown.
        throw refusal(response, answer.url.host, { code: (await readErrorDocument(response)).code });
      }
      // An address that is signed for HEAD is of no use for GET.
      if (request.method === "GET" && !isStrayPage(response)) target = answer.url;
      if (response.ok) isFilePage ??= isPage(response);
      return arrival(response, url, answer.url);
    },
  };
}
