// A program can send the global `fetch` through a proxy, a mock or its own certificates, by replacing
// the function or its dispatcher. Requests must then go that way too.
import type { FetchInit, Reply } from "../transport";
import { decodedBody } from "./content-coding";

/** The part of undici's dispatcher interface that sees a response before `fetch` does. */
interface Handler {
  onHeaders?(status: number, headers: Buffer[], ...rest: unknown[]): unknown;
}
interface Dispatcher {
  dispatch(options: unknown, handler: Handler): boolean;
}

/** What `setGlobalDispatcher` or `NODE_USE_ENV_PROXY` has set, for a version of undici's interface. */
const globalDispatcher = (version: 1 | 2): Dispatcher | undefined =>
  (globalThis as Record<symbol, Dispatcher | undefined>)[Symbol.for(`undici.globalDispatcher.${version}`)];

/**
 * True if the global `fetch` is Node's own and connects directly, so that another client can stand in.
 * Node offers no way to ask this. Whatever is not recognised, Bun and Deno included, counts as changed.
 */
export function isFetchUnchanged(): boolean {
  const isNodes = String(globalThis.fetch).includes("require('internal/deps/undici/undici')");
  return isNodes && [globalDispatcher(1), globalDispatcher(2)].every((set) => !set || isDefaultAgent(set));
}

/** True for undici's `new Agent()`, with no options and no interceptors. */
function isDefaultAgent(dispatcher: Dispatcher): boolean {
  const prototype = Object.getPrototypeOf(dispatcher);
  if (prototype?.constructor?.name !== "Agent" || dispatcher.dispatch !== prototype.dispatch) return false;
  const field = (name: string): unknown => {
    const key = Object.getOwnPropertySymbols(dispatcher).find(({ description }) => description === name);
    return key && Reflect.get(dispatcher, key);
  };
  const [options, factory] = [field("options"), field("factory")];
  if (!options || typeof factory !== "function" || factory.name !== "defaultFactory") return false;
  return Object.values(options).every((value) => value === undefined || value === Number.POSITIVE_INFINITY);
}

/**
 * As `fetch`, which undoes `Content-Encoding: gzip` leniently: a stream that is cut off just ends. So the
 * header is hidden from it, and the body is decoded here. Without a dispatcher that can't be done.
 */
export async function fetchStrictly(url: string, init: FetchInit): Promise<Reply> {
  const inner = globalDispatcher(1);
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
  const decoded = new Response(decodedBody(response.body, "gzip"), response);
  decoded.headers.set("content-encoding", "gzip");
  return decoded;
}
