import { isEncoded, isPage, isPartial } from "./answers";
import { type Asking, Exchange } from "./exchange";
import type { Link } from "./retries";
import { isSignInPage, leadsElsewhere, leadsToSignIn, signInError, startsAsPage } from "./sign-in";

/** How much is looked at to tell whether a body is a page, and then what kind of page. */
const SNIFFED_BYTES = 4096;
const SEARCHED_BYTES = 64 * 1024;

/** Starts a GET whose answer will be taken for the file. Rejects if it is redirected to a sign-in page. */
export async function openingRequest(
  link: Link,
  request: Omit<Asking, "method">,
  signal?: AbortSignal,
): Promise<Exchange> {
  const exchange = await Exchange.start(link, { ...request, method: "GET" }, signal);
  const { response, redirect } = exchange;
  if (!redirect || !leadsElsewhere(redirect) || !response.ok) return exchange;
  const type = response.headers.get("content-type");
  // An API answers with its refusal in JSON.
  const mayBePage = isPage(response) || !type || (leadsToSignIn(redirect) && /json/i.test(type));
  // A part of a compressed body can't be decoded. The whole is asked for next, and looked at then.
  if (!mayBePage || (isEncoded(response) && isPartial(response))) return exchange;

  const stop = exchange.cancelOn(signal);
  try {
    let text = await exchange.peekText(SNIFFED_BYTES);
    if (startsAsPage(text) || /^\s*<!--/.test(text)) text = await exchange.peekText(SEARCHED_BYTES);
    if (isSignInPage(redirect, text)) throw signInError(redirect, response.status);
    return exchange;
  } catch (error) {
    exchange.cancel();
    throw error;
  } finally {
    stop();
  }
}
