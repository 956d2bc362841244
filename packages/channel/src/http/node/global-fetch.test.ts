import { gzipSync } from "node:zlib";
import { expectBytes } from "@x/harness";
import { expect, it, onTestFinished, vi } from "vitest";
import { DATA, failureOf, open, readAll, readRange, serve } from "../../../test/serving";
import { isFetchUnchanged } from "./global-fetch";

const DISPATCHER = Symbol.for("undici.globalDispatcher.1");
// Node sets its dispatcher when one of fetch's classes is first used.
new Headers();
const Agent = globalThis[DISPATCHER].constructor;

function setDispatcher(dispatcher): void {
  const before = globalThis[DISPATCHER];
  globalThis[DISPATCHER] = dispatcher;
  onTestFinished(() => {
    globalThis[DISPATCHER] = before;
  });
}

/** A dispatcher that sends every request to `origin`, as a proxy would. */
const divertingTo = (origin: string) =>
  new Agent().compose((dispatch) => (options, handler) => dispatch({ ...options, origin }, handler));

it("knows this Node's own fetch, also after it has been used", async () => {
  await (await fetch((await serve()).url)).arrayBuffer();
  expect(isFetchUnchanged()).toBe(true);
});

it("uses a global fetch that was replaced, even after the opening", async () => {
  const source = await open((await serve()).url);
  const spy = vi.spyOn(globalThis, "fetch");
  onTestFinished(() => spy.mockRestore());
  expectBytes(await readRange(source, 99_000, 99_009), DATA.subarray(99_000, 99_009));
  expect(spy).toHaveBeenCalledOnce();
});

it("goes through the global dispatcher", async () => {
  const [direct, proxy] = [await serve(), await serve()];
  setDispatcher(divertingTo(proxy.origin));
  expectBytes(await readAll(direct.url), DATA);
  expect(direct.requests).toEqual([]);
});

it.each([
  ["certificates", () => new Agent({ connect: { ca: "mine" } })],
  ["a limit", () => new Agent({ connections: 1 })],
  ["a factory", () => new Agent({ factory: () => {} })],
  ["a class of its own", () => new (class Mine extends Agent {})()],
  ["no class", () => ({ dispatch: () => true })],
])("does not stand in for a dispatcher with %s", (_, make) => {
  setDispatcher(make());
  expect(isFetchUnchanged()).toBe(false);
});

it("notices a gzip Content-Encoding that is cut off, through a dispatcher too", async () => {
  const server = await serve(
    () => ({ headers: { "content-encoding": "gzip" } }),
    gzipSync(DATA).subarray(0, -2),
  );
  setDispatcher(divertingTo(server.origin));
  expect((await failureOf(readAll(server.url))).code).toBe("ERR_TRUNCATED");
});
