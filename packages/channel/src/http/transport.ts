import { channelFromStream } from "../streams/channel-from-stream";
import type { Explanation } from "./failures";

export interface FileRequest {
  method: "GET" | "HEAD";
  headers: Record<string, string>;
  signal: AbortSignal;
  /** The body is expected to be gzip in transit, which should be decoded strictly where that can be done. */
  encoded?: boolean;
}

/** What is passed to `fetch`, or to the client that stands in for it. Header names are in lower case. */
export interface FetchInit extends Omit<FileRequest, "encoded"> {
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
  /** Resolves to an answer for which `isAboutFile` holds, or rejects with an `HttpError`. */
  send(request: FileRequest): Promise<Arrival>;
}

/** The file or a part of it; a failed `If-Match`; a range outside the file. */
export const isAboutFile = ({ status }: Reply): boolean => [200, 203, 206, 412, 416].includes(status);

const ERROR_BODY_BYTES = 16 * 1024;
const ERROR_BODY_MS = 2000;

/** Frees the connection of an answer whose body is not wanted. */
export function discard(response: Reply): void {
  response.body?.cancel?.().catch(() => {});
}

/** Consumes the body of a refusal, and returns what it says if it is S3's error document. */
export async function readErrorDocument(response: Reply): Promise<Explanation & { region?: string }> {
  if (!response.body || !response.headers.get("content-type")?.includes("xml")) {
    discard(response);
    return {};
  }
  const body = channelFromStream(response.body);
  const bytes = new Uint8Array(ERROR_BODY_BYTES);
  const signal = AbortSignal.timeout(ERROR_BODY_MS);
  let length = 0;
  for (let count: number | null = 1; count; length += count ?? 0) {
    count = await body.read(bytes.subarray(length), { signal }).catch(() => null);
  }
  await body.close();
  const text = new TextDecoder().decode(bytes.subarray(0, length));
  return {
    code: /<Code>([\w.]{1,64})<\/Code>/.exec(text)?.[1],
    region: /<Region>([\w-]{1,64})<\/Region>/.exec(text)?.[1],
    message: /<Message>([^<]*)<\/Message>/.exec(text)?.[1],
  };
}
