import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { Seeded } from "@x/harness";
import { type Script, type ScriptedServer, serveBytes } from "@x/harness/http-server";
import { drain } from "@x/harness/misbehaving";
import { onTestFinished } from "vitest";
import { type InputLocation, openChannel, openSource, type Source, type SourceOptions } from "../src/index";

/** Several times the opening request. */
export const DATA = new Seeded(5).bytes(400_000);

/** A server that stops after the test. */
export async function serve(script?: Script, bytes: Uint8Array = DATA): Promise<ScriptedServer> {
  const server = await serveBytes(bytes, script);
  onTestFinished(() => server.close());
  return server;
}

/** The address of a server that calls `answer` when a connection's first request arrives, and writes nothing itself. */
export async function serveRaw(answer: (socket: Socket, index: number) => unknown): Promise<string> {
  const sockets: Socket[] = [];
  const server = createServer((socket) => {
    const index = sockets.push(socket) - 1;
    socket.on("error", () => {}).once("data", () => answer(socket, index));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/data`;
}

/** A source that retries without a wait, and is closed after the test. */
export async function open(location: InputLocation, options?: SourceOptions): Promise<Source> {
  const source = await openSource(location, { retryDelay: 0, ...options });
  onTestFinished(() => source.close());
  return source;
}

export async function readAll(location: InputLocation, options?: SourceOptions): Promise<Uint8Array> {
  const channel = await openChannel(location, { retryDelay: 0, ...options });
  return drain(channel).finally(() => channel.close());
}

export async function readRange(source: Source, start: number, end: number): Promise<Uint8Array> {
  const into = new Uint8Array(end - start);
  return into.subarray(0, await source.readAt(into, start));
}

/** What `work` rejects with. */
export const failureOf = (work: Promise<unknown>): Promise<Error & { code?: string; status?: number }> =>
  work.then(
    () => Promise.reject(new Error("Expected a failure")),
    (error) => error,
  );
