// Serves the page on loopback. A page reaches the command's input through a WebSocket, with a reader of its own.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, STATUS_CODES } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import PAGE from "./page.generated";
import { explainWith } from "./reader/explain";
import { Reader, type ReaderHost } from "./reader/reader";

export interface ServedInput extends Pick<ReaderHost, "open" | "given"> {
  /** An error as the command words it. */
  showError(error: unknown): string;
}

/** With any port, since a tunnel may forward another one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;
const LONGEST_COMMAND = 2 ** 20;
/** RFC 6455, section 7.4.1. */
const CLOSED_FOR_INVALID_DATA = 1007;

const PAGE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy": "frame-ancestors 'none'",
  "cache-control": "no-store",
  // The address is the secret, so it must not go to the server of an address that is pasted.
  "referrer-policy": "no-referrer",
};

/** The status with which a request is refused, if it is. Another site's name that leads here must get nothing. */
function refusalOf(
  { headers: { host = "", origin }, url = "", method }: IncomingMessage,
  path: string,
): number | undefined {
  if (!LOOPBACK_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`)) return 403;
  if (url.split("?")[0] !== path) return 404;
  return method === "GET" || method === "HEAD" ? undefined : 405;
}

function readFor(socket: WebSocket, { open, given, showError }: ServedInput): void {
  const reader = new Reader({
    open,
    given,
    explain: (error) => explainWith(showError(error), error),
    tell: (report) => socket.send(JSON.stringify(report)),
  });
  socket.on("message", (data) => {
    try {
      reader.receive(JSON.parse(String(data)));
    } catch {
      socket.close(CLOSED_FOR_INVALID_DATA);
    }
  });
  socket.on("error", () => socket.terminate());
  socket.on("close", () => void reader.close());
}

/** Starts the server. It gives the page's address, and a promise that rejects if the server fails later. */
export async function serveViewer(
  port: number,
  input?: ServedInput,
): Promise<{ address: string; closed: Promise<unknown> }> {
  const path = `/${randomBytes(18).toString("base64url")}/`;
  const page = input ? PAGE.replace("<html", "<html data-has-input") : PAGE;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LONGEST_COMMAND });
  const server = createServer((request, response) => {
    const status = refusalOf(request, path);
    if (!status) response.writeHead(200, PAGE_HEADERS).end(page);
    else
      response
        .writeHead(status, { "content-type": "text/plain" })
        .end("Use the address that xio view printed.\n");
  });
  server.on("upgrade", (request, connection, head) => {
    const status = refusalOf(request, path);
    if (input && !status)
      return sockets.handleUpgrade(request, connection, head, (socket) => readFor(socket, input));
    connection.on("error", () => connection.destroy());
    connection.end(`HTTP/1.1 ${status ?? 404} ${STATUS_CODES[status ?? 404]}\r\nconnection: close\r\n\r\n`);
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`;
  return { address, closed: once(server, "close") };
}
