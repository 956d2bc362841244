import { gzipSync } from "node:zlib";
import { expectBytes, Seeded } from "@x/harness";
import { drain } from "@x/harness/misbehaving";
import { describe, expect, it } from "vitest";
import { DATA, failureOf, open, readAll, readRange, serve } from "../../test/serving";
import { openSource } from "../index";
import { openLocation } from "../internal";

async function expectNoSeeking(url, why) {
  const error = await failureOf(openSource(url));
  expect(error.code).toBe("ERR_UNSUPPORTED");
  expect(error.message).toMatch(why);
}

it("works with a server that refuses HEAD", async () => {
  const server = await serve(({ method }) => method === "HEAD" && { status: 403 });
  expectBytes(await readRange(await open(server.url), 200_000, 300_000), DATA.subarray(200_000, 300_000));
});

it.each([
  ["ignores Range", {}, DATA.length],
  ["sends no length", { "content-length": null }, undefined],
])("reads in one download, and can't seek, if the server %s", async (_, headers, size) => {
  const server = await serve(() => ({ ignoreRange: true, headers }));
  const input = await openLocation(server.url);
  expect(input.size).toBe(size);
  expectBytes(await drain(input.channel), DATA);
  await input.channel.close();
  expect(server.requests).toHaveLength(1);
  await expectNoSeeking(server.url, /ignores Range/);

  await using again = await input.reopen();
  expectBytes(await drain(again), DATA);
  server.script = () => ({ ignoreRange: true, etag: '"second"' });
  await using changed = await input.reopen();
  await expect(drain(changed)).rejects.toMatchObject({ code: "ERR_SOURCE_CHANGED" });
});

it.each([
  ["416", { status: 416, headers: { "content-range": "bytes */0" } }],
  ["416 without a size", { status: 416 }],
  ["200", { status: 200 }],
])("takes %s for an empty file", async (_, fault) => {
  expect((await open((await serve(() => fault)).url)).size).toBe(0);
});

it("does not take a file for empty because a range beyond its end is refused", async () => {
  const server = await serve(({ headers }) => headers.range && { status: 416 }, DATA.subarray(0, 99));
  expectBytes(await readAll(server.url), DATA.subarray(0, 99));
});

it("does not take a range that comes as 200 for the whole file", async () => {
  const server = await serve(
    ({ headers }) => headers.range && { ignoreRange: true, bytes: DATA.subarray(0, 65536) },
  );
  expectBytes(await readAll(server.url), DATA);
});

it("seeks in a small file that a server with ranges sends whole", async () => {
  const server = await serve(() => ({ status: 200, body: "abcdef", headers: { "accept-ranges": "bytes" } }));
  expectBytes(await readRange(await open(server.url), 2, 9), Buffer.from("cdef"));
});

describe("without Content-Range", () => {
  const headers = { "content-range": null, etag: null };

  it("takes the size from HEAD", async () => {
    const source = await open((await serve(() => ({ headers }))).url);
    expect(source.size).toBe(DATA.length);
    expectBytes(await readRange(source, 60_000, 300_000), DATA.subarray(60_000, 300_000));
  });

  it("names the CORS header if HEAD is refused too, and still reads in order", async () => {
    const { url } = await serve(({ method }) => (method === "HEAD" ? { status: 403 } : { headers }));
    await expectNoSeeking(url, /Content-Range.*Access-Control-Expose-Headers/);
    expectBytes(await readAll(url), DATA);
  });
});

it("takes the size from HEAD if Content-Range has a star for it", async () => {
  const server = await serve(
    ({ index }) => index === 0 && { headers: { "content-range": "bytes 0-65535/*" } },
  );
  expect((await open(server.url)).size).toBe(DATA.length);
});

describe("Content-Encoding", () => {
  const text = new Seeded().text(8000);
  const packed = gzipSync(text);
  const headers = { "content-encoding": "gzip" };

  it("is asked not to be used, whatever the user's headers say", async () => {
    const server = await serve(({ index }) => index === 0 && { status: 416 });
    await readAll(server.url, { headers: { "Accept-Encoding": "gzip" } });
    expect(server.requests.map(({ headers }) => headers["accept-encoding"])).toEqual([
      "identity",
      "identity",
    ]);
  });

  it.each([false, true])("is decoded once, all members (Range ignored: %s)", async (ignoreRange) => {
    const { url } = await serve(() => ({ headers, ignoreRange }), Buffer.concat([packed, packed]));
    expectBytes(await readAll(url), Buffer.concat([text, text]));
    await expectNoSeeking(url, /Content-Encoding/);
  });

  it.each([1, 300_000])("is decoded past %i zero bytes between and after members", async (length) => {
    const zeros = Buffer.alloc(length);
    const { url } = await serve(() => ({ headers }), Buffer.concat([packed, zeros, packed, zeros]));
    expectBytes(await readAll(url), Buffer.concat([text, text]));
  });

  it("is ERR_CORRUPT if foreign bytes follow the zeros", async () => {
    const { url } = await serve(() => ({ headers }), Buffer.concat([packed, Buffer.from("\0\0foreign")]));
    expect((await failureOf(readAll(url))).code).toBe("ERR_CORRUPT");
  });

  it("resumes in the decoded bytes", async () => {
    const server = await serve(
      ({ index }) => ({ headers, resetAfter: index === 1 ? 70_000 : undefined }),
      packed,
    );
    expectBytes(await readAll(server.url), text);
    expect(server.requests).toHaveLength(3);
  });

  it.each([
    ["ERR_TRUNCATED", packed.subarray(0, -20_000)],
    ["ERR_TRUNCATED", packed.subarray(0, -2)],
    ["ERR_CORRUPT", packed.with(-6, packed.at(-6) ^ 1)],
  ])("gives %s for a damaged stored file (%#)", async (code, bytes) => {
    const { url } = await serve(() => ({ headers }), bytes);
    await expect(readAll(url)).rejects.toMatchObject({ code });
  });

  it("is noticed where it is hidden, as it is across origins", async () => {
    const hiding = async (url, init) => {
      const response = await fetch(url, init);
      const copy = new Response(response.body, response);
      copy.headers.delete("content-encoding");
      return copy;
    };
    expectBytes(await readAll((await serve(() => ({ headers }), packed)).url, { fetch: hiding }), text);
  });

  it("is ignored if it names no compression", async () => {
    const server = await serve(() => ({ headers: { "content-encoding": "UTF-8" } }));
    expectBytes(await readRange(await open(server.url), 99_000, 99_009), DATA.subarray(99_000, 99_009));
  });
});
