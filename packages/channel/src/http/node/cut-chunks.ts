// A program's own `fetch` mostly ends in undici. Older versions of it, Node 20's among them, report a
// chunked body with `Connection: close` as complete when the connection closes, last chunk or not.
// Its diagnostics channels give that away: the socket had ended before the body was called complete.
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { Socket } from "node:net";
import { onAbort } from "../../waiting";
import type { Reply } from "../transport";

const SENT = "undici:client:sendHeaders";
const COMPLETED = "undici:request:trailers";

interface Report {
  request: { path: string };
  /** Only when the request is sent. */
  socket: Socket;
}

/** The reply that `send` gets from `url`, with a body that fails if it was cut off in this way. */
export async function noticingCuts(
  url: string,
  signal: AbortSignal,
  send: () => Promise<Reply>,
): Promise<Reply> {
  const watch = watchRequests(url, signal);
  const response = await send().catch((error) => {
    watch.stop();
    throw error;
  });
  const { status, headers, body } = response;
  const isAtRisk =
    /chunked/i.test(headers.get("transfer-encoding") ?? "") && /close/i.test(headers.get("connection") ?? "");
  if (!isAtRisk || !body || (status !== 200 && status !== 203)) {
    watch.stop();
    return response;
  }
  const checking = new TransformStream<Uint8Array, Uint8Array>({
    flush() {
      watch.stop();
      if (watch.sawCut()) throw new Error("it closed before the end of the answer");
    },
  });
  return new Response(body.pipeThrough(checking), response);
}

/** Watches the requests for `url` that are sent from now until `stop` is called or `signal` aborts. */
function watchRequests(url: string, signal: AbortSignal): { sawCut(): boolean; stop(): void } {
  const sockets = new WeakMap<object, Socket>();
  let isCut = false;
  function onSent(report: unknown): void {
    const { request, socket } = report as Report;
    if (url.endsWith(request.path)) sockets.set(request, socket);
  }
  function onCompleted(report: unknown): void {
    const socket = sockets.get((report as Report).request);
    if (socket?.readableEnded || socket?.destroyed) isCut = true;
  }
  function stopListening(): void {
    unsubscribe(SENT, onSent);
    unsubscribe(COMPLETED, onCompleted);
  }
  subscribe(SENT, onSent);
  subscribe(COMPLETED, onCompleted);
  const detach = onAbort(signal, stopListening);
  return {
    sawCut: () => isCut,
    stop() {
      detach();
      stopListening();
    },
  };
}
