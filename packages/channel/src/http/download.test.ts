import { expectBytes, Seeded } from "@x/harness";
import { describe, expect, it, vi } from "vitest";
import { DATA, failureOf, open, readAll, readRange, serve } from "../../test/serving";
import { openChannel } from "../index";

const afterOpening = (fault) => (request) => request.index > 0 && fault;
const starts = ({ requests }) => requests.map(({ headers }) => Number(/\d+/.exec(headers.range)?.[0]));

describe("resuming", () => {
  it.each([
    ["caps its ranges", { range: (start, end) => [start, Math.min(end, start + 50_000)] }],
    ["ends its answers early", { endAfter: 50_000 }],
  ])("asks a server that %s for the rest, without counting a retry", async (_, fault) => {
    const server = await serve(() => fault);
    expectBytes(await readAll(server.url, { retries: 0 }), DATA);
    expect(starts(server)).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((i) => i * 50_000));
  });

  it("goes on from the missing byte, for as long as each try makes progress", async () => {
    const server = await serve(() => ({ resetAfter: 10_000 }));
    expectBytes(await readAll(server.url, { retries: 2 }), DATA);
    expect(server.requests.length).toBeGreaterThanOrEqual(40);
    expect(server.stats.sent).toBeLessThan(DATA.length * 1.5);
  });

  it("goes on after a stall in the body, or before the headers", async () => {
    const server = await serve(({ index }) => [false, { stallAfter: 1000 }, { noAnswer: "stall" }][index]);
    expectBytes(await readAll(server.url, { timeout: 400 }), DATA);
    expect(starts(server).at(-1)).toBe(65536 + 1000);
  });

  it("goes on after a TLS record is damaged in the body", async () => {
    const server = await serve();
    const cause = Object.assign(new Error("bad record mac"), {
      code: "ERR_SSL_DECRYPTION_FAILED_OR_BAD_RECORD_MAC",
    });
    async function damaging(url, init) {
      const response = await fetch(url, init);
      if (server.requests.length !== 2) return response;
      await response.body.cancel();
      const pull = (controller) => controller.error(new TypeError("terminated", { cause }));
      return new Response(new ReadableStream({ pull }), response);
    }
    expectBytes(await readAll(server.url, { fetch: damaging }), DATA);
  });

  it("skips what it has, if the server ignores Range", async () => {
    const server = await serve(({ index }) => ({
      ignoreRange: true,
      resetAfter: [150_000, 9, 250_000][index],
    }));
    expectBytes(await readAll(server.url), DATA);
  });

  it("takes a range from a server that ignored the first", async () => {
    const server = await serve(({ index }) => index === 0 && { ignoreRange: true, resetAfter: 300_000 });
    expectBytes(await readAll(server.url), DATA);
    expect(starts(server)[1]).toBeGreaterThan(0);
  });

  it("does not join two answers that nothing shows to be the same file", async () => {
    const headers = { etag: null, "content-length": null };
    const server = await serve(() => ({ ignoreRange: true, headers, resetAfter: 150_000 }));
    await expect(readAll(server.url)).rejects.toThrow("no length, ETag or date");
  });

  it("delivers what came before it gives up", async () => {
    const server = await serve(({ index }) => [false, { endAfter: 1000 }][index] ?? { status: 503 });
    await using channel = await openChannel(server.url, { retries: 1, retryDelay: 0 });
    let total = 0;
    const reading = (async () => {
      for (;;) total += await channel.read(new Uint8Array(1e6));
    })();
    await expect(reading).rejects.toMatchObject({ code: "ERR_HTTP", status: 503 });
    expect(total).toBe(65536 + 1000);
  });

  it("gives the right bytes under any mix of passing faults", async () => {
    const random = new Seeded(3);
    const faults = [
      () => ({ status: random.pick([408, 429, 500, 503]) }),
      () => ({ noAnswer: "reset" }),
      () => ({ resetAfter: random.below(90_000) }),
      () => ({ endAfter: random.below(90_000) }),
      () => ({ ignoreRange: true, resetAfter: random.below(600_000) }),
      () => ({ range: (start, end) => [Math.max(0, start - random.below(99)), end + random.below(99)] }),
      () => ({ range: (start, end) => [start + 1, end + 1] }),
    ];
    const server = await serve();
    const source = await open(server.url, { retries: 99 });
    server.script = () => random.pick(faults)();
    for (let i = 0; i < 40; i++) {
      const start = random.below(DATA.length - 100_000);
      const end = start + random.below(99_000);
      expectBytes(await readRange(source, start, end), DATA.subarray(start, end));
    }
  });
});

describe("another range than was asked for", () => {
  it.each([
    ["a wider one", { range: (start, end) => [start - 777, end + 777] }],
    ["the whole file", { ignoreRange: true }],
  ])("is cut to size if it is %s", async (_, fault) => {
    const source = await open((await serve(afterOpening(fault))).url);
    expectBytes(await readRange(source, 200_000, 300_000), DATA.subarray(200_000, 300_000));
  });

  const announced = { "content-range": "bytes 200000-200009/400000" };
  it.each([
    ["starts later", { range: (start, end) => [start + 1, end] }],
    ["ends before it", { range: () => [0, 100] }],
    ["is not announced", { headers: { "content-range": null } }],
    ["is announced in nonsense", { headers: { "content-range": "bytes 9-1/400000" } }],
    ["has a length beyond its Content-Range", { range: () => [0, 400_000], headers: announced }],
    [
      "goes on beyond its Content-Range",
      { range: () => [0, 400_000], headers: { ...announced, "content-length": null } },
    ],
    ["is compressed", { headers: { "content-encoding": "gzip" } }],
  ])("is ERR_HTTP if it %s", async (_, fault) => {
    const source = await open((await serve(afterOpening(fault))).url);
    await expect(readRange(source, 200_000, 200_010)).rejects.toMatchObject({
      code: "ERR_HTTP",
      status: 206,
    });
  });

  it("is not kept as the file's first bytes", async () => {
    const server = await serve(({ index }) => index === 0 && { range: () => [5, 500] });
    expectBytes(await readAll(server.url), DATA);
  });
});

describe("a file that is replaced", () => {
  const other = DATA.toReversed();
  const dated = (year) => ({ etag: null, "last-modified": `Sat, 01 Jan ${year} 00:00:00 GMT` });
  it.each([
    ["a strong ETag", {}, { bytes: other, etag: '"second"' }],
    ["an ETag, although If-Match is ignored", {}, { bytes: other, headers: { etag: '"second"' } }],
    ["a weak ETag", { etag: 'W/"1"' }, { bytes: other, etag: 'W/"2"' }],
    ["its date", { headers: dated(2000) }, { bytes: other, headers: dated(2005) }],
    ["its size", {}, { bytes: other.subarray(1) }],
    ["a range that is gone", {}, { bytes: other.subarray(0, 99) }],
  ])("is noticed by %s", async (_, before, after) => {
    const server = await serve(({ index }) => (index < 2 ? { ...before, resetAfter: 70_000 } : after));
    expect((await failureOf(readAll(server.url))).code).toBe("ERR_SOURCE_CHANGED");
    expect(server.requests).toHaveLength(3);
  });

  it.each([
    ['"strong"', '"strong"'],
    ['W/"weak"', undefined],
    ["unquoted", undefined],
  ])("with the ETag %s, If-Match is %s", async (etag, expected) => {
    const server = await serve(() => ({ etag }));
    expectBytes(await readAll(server.url), DATA);
    expect(server.requests[1].headers["if-match"]).toBe(expected);
  });
});

it("aborts the opening or a read at once while the body stalls, even with a fetch that ignores signals", async () => {
  const deaf = (url, init) => fetch(url, { ...init, signal: undefined });
  const soon = () => AbortSignal.timeout(100);
  const server = await serve(() => ({ stallAfter: 1000 }));
  expect((await failureOf(open(server.url, { fetch: deaf, signal: soon() }))).name).toBe("TimeoutError");
  server.script = undefined;
  const source = await open(server.url, { fetch: deaf });
  server.script = () => ({ stallAfter: 1000 });
  const reading = source.readAt(new Uint8Array(9000), 200_000, { signal: soon() });
  expect((await failureOf(reading)).name).toBe("TimeoutError");
  await expect.poll(() => server.stats.active).toBe(0);
});

it("drops an answer that comes after the abort, from a fetch that ignores signals", async () => {
  const controller = new AbortController();
  const cancel = vi.fn();
  async function late() {
    controller.abort(new Error("Enough"));
    return new Response(new ReadableStream({ cancel }));
  }
  const server = await serve();
  await expect(open(server.url, { fetch: late, signal: controller.signal })).rejects.toThrow("Enough");
  await expect.poll(() => cancel).toHaveBeenCalled();
});
