import type { SourceOptions } from "../location";

/** How a request keeps to the limit on an origin's connections. */
export interface Admission {
  /** Undefined if the request may be sent at once. */
  enter(origin: string): Promise<void> | undefined;
  /** Takes the status of each answer, from which the limit is learnt. */
  report(status: number): void;
}

/** One request for a file, which a transport sends on through any redirects. */
export interface FileRequest {
  method: "GET" | "HEAD";
  headers: Record<string, string>;
  signal: AbortSignal;
  /** The body may have a Content-Encoding. It is then decoded by us where possible, since `fetch` overlooks a cut. */
  encoded?: boolean;
  admission: Admission;
  /** The host whose ETag is in `If-Match`. No other gets that header. */
  etagHost?: string;
  /** Where to ask, in place of the kept target of a redirect. */
  via?: URL;
  /** The kept target of a redirect has been failing, so the file's own address is asked first. */
  anotherWay?: boolean;
}

/** What sends requests, and which way they take. */
export interface Client extends Pick<SourceOptions, "fetch" | "proxy"> {
  /** The certificate authorities to trust, as PEM, in place of the runtime's. */
  ca?: string;
}

/** What is passed to `fetch`, or to the client that stands in for it. Header names are in lower case. */
export interface FetchInit extends Pick<FileRequest, "method" | "headers" | "signal"> {
  redirect: RequestRedirect;
}

/** What is used of a `Response`. That class can't be made with every status that servers send. */
export interface Reply extends Pick<Response, "type" | "url" | "ok" | "status" | "statusText" | "headers"> {
  readonly body: ReadableStream<Uint8Array> | null;
}

/** The address that the user gave, and another that answered for it. */
export interface Redirect {
  from: URL;
  to: URL;
}

/** A reply, and how it was reached. */
export interface Arrival {
  response: Reply;
  redirect?: Redirect;
  /** Who answered, for an address that may lead to mirrors. `keep` sends later requests straight there. */
  server?: { url: URL; keep(): void };
}

export const arrival = (response: Reply, from: URL, to: URL): Arrival =>
  from.href === to.href ? { response } : { response, redirect: { from, to } };

/** How requests reach one remote file: its address, its credentials, its redirects. */
export interface Transport {
  /** The address without its secrets. */
  readonly name: string;
  /** What tells the file from any other. It may hold secrets. */
  readonly address: string;
  readonly host: string;
  readonly origin: string;
  /** Resolves to an answer for which `isAboutFile` holds, or rejects with an `HttpError`. */
  send(request: FileRequest): Promise<Arrival>;
}

/** The file or a part of it; a failed `If-Match`; a range outside the file. */
export const isAboutFile = ({ status }: Reply): boolean => [200, 203, 206, 412, 416].includes(status);

/** Frees the connection of an answer whose body is not wanted. */
export function discard(response: Reply): void {
  response.body?.cancel?.().catch(() => {});
}

/**
 * `fetch` asks caches for a fresh answer whenever a request has `If-Match`. The opening request has none,
 * and from a stale cache it would get another version than all later ones. So every request asks that way.
 */
export const uncached = (init: FetchInit): FetchInit & { cache: "no-store" } => ({
  ...init,
  cache: "no-store",
});
