import type { SourceOptions } from "../location";

/** RFC 9110, 5.6.2 and 5.5. */
const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const FIELD_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
/** These would change which bytes come back. */
const RESERVED = ["range", "if-range"];

/** The user's headers, checked here because the errors of `Headers` quote the value, which may be a secret. */
export function checkedHeaders(given: SourceOptions["headers"] = {}): Headers {
  if (typeof given !== "object" || given === null)
    throw new TypeError("headers must be an object or a list of pairs");
  const headers = new Headers();
  const pairs = Symbol.iterator in given ? (given as Iterable<[string, string]>) : Object.entries(given);
  for (const pair of pairs) {
    if (!Array.isArray(pair)) throw new TypeError("Each header must be a pair of a name and a value");
    const [name, value] = pair;
    if (!TOKEN.test(name))
      throw new TypeError("A header's name is empty, or holds a space or a character such as ':'");
    if (RESERVED.includes(name.toLowerCase()))
      throw new TypeError(`The header ${name} is set by each read; leave it out`);
    if (value === undefined || value === null) throw new TypeError(`The header ${name} has no value`);
    if (!FIELD_VALUE.test(value)) {
      throw new TypeError(
        `The header ${name} holds a line break or another character that HTTP does not allow`,
      );
    }
    headers.append(name, value);
  }
  return headers;
}

/** Removes the user and password from `url`, which `fetch` would refuse, and returns them as a header's value. */
export function takeBasicAuthorization(url: URL): string | undefined {
  if (!url.username && !url.password) return undefined;
  const escaped = `${url.username}:${url.password}`;
  url.username = "";
  url.password = "";
  const bytes = escaped.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return `Basic ${btoa(bytes)}`;
}
