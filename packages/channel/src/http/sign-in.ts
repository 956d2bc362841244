// Tells a redirect to a sign-in page, which comes with status 200, from one to the file or page that
// was asked for. No I/O.
import { scrub } from "./failures";
import { HttpError } from "./http-error";
import type { Redirect } from "./transport";

/** The endings of names from which a page is expected. */
const PAGE_ENDING = /\.([sx]?html?|php|aspx?|jsp|cfm|cgi|do|action)$/i;
/** Any ending, but not the last part of a version such as `v1.2`. */
const ENDING = /\.\d*[a-z][a-z\d]*$/i;
/** A whole label of a host's name, or a whole step of a path. */
const SIGN_IN_STEP =
  /^((service|wp-)?(log|sign)[-_]?(in|on)|sso|saml2?|o?auth2?|authori[sz]e|authenticate)(\.\w+)?$/i;
const SIGN_IN_TITLE = /<title[^>]*>[^<]*\b(log|sign)[- ]?(in|on)\b/i;
const PASSWORD_FIELD = /type\s*=\s*["']?password/i;
/** Comments and an XML declaration, which may come before the first tag. */
const PROLOGUE = /<!--.*?-->|<\?xml.*?\?>/gs;
const FIRST_TAG =
  /^\s*<(!doctype html|html|head|body|meta|link|title|script|style|form|div|h1|p|a|b|br|center)[\s>/]/i;

/** True if `text` starts as an HTML page does. The label is no proof: scripts send any data as `text/html`. */
export const startsAsPage = (text: string): boolean => FIRST_TAG.test(text.replace(PROLOGUE, ""));

const stepsOf = (url: URL): string[] => url.pathname.replace(/;[^/]*/g, "").split("/");
const nameOf = (url: URL): string => stepsOf(url).at(-1) ?? "";
const isSignInAddress = (url: URL): boolean =>
  [url.hostname.split(".")[0], ...stepsOf(url)].some((step) => SIGN_IN_STEP.test(step));

/** The same for all spellings of one page: `http` and `https`, `/dir`, `/dir/` and `/dir/index.html`. */
function pageKeyOf({ hostname, pathname, search }: URL): string {
  const path = pathname.replace(PAGE_ENDING, "").replace(/\/(index)?$/, "");
  return `${hostname.replace(/^www\./, "")}${path.toLowerCase()}${search}`;
}

/** False if the redirect only spells the address another way, so that whatever it leads to was asked for. */
export const leadsElsewhere = ({ from, to }: Redirect): boolean => pageKeyOf(from) !== pageKeyOf(to);

/** Whether the address that a redirect leads to is named as a sign-in page, whatever it then sends. */
export const leadsToSignIn = ({ from, to }: Redirect): boolean =>
  SIGN_IN_STEP.test(nameOf(to)) && !SIGN_IN_STEP.test(nameOf(from));

/** For a redirect that leads elsewhere, to a body that is labelled as HTML, or not at all, and starts with `text`. */
export function isSignInPage({ from, to }: Redirect, text: string): boolean {
  const name = nameOf(from);
  if (SIGN_IN_STEP.test(name)) return false;
  if (leadsToSignIn({ from, to })) return true;
  if (!startsAsPage(text)) return false;

  const namesPage = name === "" || PAGE_ENDING.test(name);
  const namesOtherFile = !namesPage && ENDING.test(name);
  if (namesOtherFile) return true;
  if (isSignInAddress(to) && !isSignInAddress(from)) return true;
  // Many ordinary pages have a password field in a corner.
  return SIGN_IN_TITLE.test(text) || (!namesPage && PASSWORD_FIELD.test(text));
}

export function signInError({ from, to }: Redirect, status: number): HttpError {
  const page = scrub(to.host + stepsOf(to).join("/"));
  return new HttpError(
    status,
    `${from.host} redirects to an HTML page, probably a sign-in page (${page}), in place of the file; ` +
      "send credentials in headers, or open the page's own address if you mean to read it",
  );
}
