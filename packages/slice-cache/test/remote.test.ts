import { openSource } from "@x/channel";
import { expectBytes, Seeded, scratch } from "@x/harness";
import { serveBytes } from "@x/harness/http-server";
import { drain } from "@x/harness/misbehaving";
import { expect, it, onTestFinished } from "vitest";
import { cached, diskStore } from "../src";

const temporary = scratch();
const [first, second] = [1, 2].map((seed) => new Seeded(seed).bytes(700_000));

/** Serves `first`, and returns a function that reads it all through the disk store and gives the bytes loaded. */
async function serving(folder, script) {
  const server = await serveBytes(first, script);
  onTestFinished(() => server.close());
  return async (query, expected) => {
    const source = cached(await openSource(server.url + query), { store: diskStore(temporary.path(folder)) });
    const channel = source.channel();
    expectBytes(await drain(channel), expected);
    await Promise.all([channel.close(), source.close()]);
    return source.stats.itemsLoaded;
  };
}

it("keeps apart two files of one size and ETag whose addresses differ only in the query", async () => {
  const loaded = await serving("query", ({ url }) => url.endsWith("2") && { bytes: second });
  const counts = [await loaded("?id=1", first), await loaded("?id=2", second), await loaded("?id=1", first)];
  expect(counts).toEqual([700_000, 700_000, 0]);
});

it.each([
  ["has a new version", (bytes) => ({ bytes, etag: `"${bytes === first}"` })],
  [
    "keeps a weak ETag under a new date",
    (bytes) => ({
      bytes,
      etag: 'W/"1"',
      headers: { "last-modified": new Date(bytes[0] * 1e9).toUTCString() },
    }),
  ],
  ["has no version", (bytes) => ({ bytes, headers: { etag: null } })],
])("loads a replaced file again if it %s", async (name, answer) => {
  let bytes = first;
  const loaded = await serving(name, () => answer(bytes));
  await loaded("", first);
  bytes = second;
  expect(await loaded("", second)).toBe(700_000);
});

it("keeps nothing of a maintenance page that comes in place of a range", async () => {
  const page = { status: 200, body: "Back soon\n".repeat(70_000), headers: { "content-length": null } };
  const loaded = await serving("maintenance", ({ index }) => index === 1 && page);
  expect([await loaded("", first), await loaded("", first)]).toEqual([700_000, 0]);
});
