import { gzipSync } from "node:zlib";
import { expectBytes } from "@x/harness";
import { drain } from "@x/harness/misbehaving";
import { describe, expect, it } from "vitest";
import { DATA, failureOf, open, readAll, readRange, serve } from "../../test/serving";
import { openLocation } from "../internal";

const OTHER = DATA.toReversed();
const [OLD, NEW] = [2000, 2005].map((year) => ({ "last-modified": `Sat, 01 Jan ${year} 00:00:00 GMT` }));
const HTML = { "content-type": "text/html; charset=utf-8" };
const CHUNKED = { "content-length": null };
const UNTAGGED = { etag: null };
const WEAK = { etag: 'W/"1"' };
const PAGE = "<p>Back soon</p>\n".repeat(9000);

/** Reads a range of a file that was opened with the headers `first`. */
async function readLater(first, later): Promise<Uint8Array> {
  const server = await serve(({ index }) => (index === 0 ? { headers: first } : later));
  return readRange(await open(server.url, { retries: 1 }), 99_000, 99_009);
}

describe.each([
  ["an ETag", {}],
  ["only a date", { ...UNTAGGED, ...OLD }],
  ["only a size", UNTAGGED],
])("a maintenance page in place of a file with %s", (_, first) => {
  it.each([
    ["chunked", { status: 200, body: PAGE, headers: { ...HTML, ...CHUNKED } }, /HTML page/],
    ["of a known length", { status: 200, body: PAGE, headers: HTML }, /HTML page/],
    [
      "a file itself",
      { bytes: Buffer.from(PAGE), headers: { ...HTML, ...NEW, etag: '"page"' } },
      /HTML page/,
    ],
    ["not labelled", { status: 200, body: PAGE, headers: CHUNKED }, /without the file's/],
  ])("is never delivered if it is %s, and is waited out", async (_, page, message) => {
    const error = await failureOf(readLater(first, page));
    expect(error.code).toBe("ERR_HTTP");
    expect(error.message).toMatch(message);

    const server = await serve(({ index }) => (index === 1 ? page : { headers: first }));
    expectBytes(await readAll(server.url), DATA);
  });
});

it.each([
  ["ETag", {}, { headers: UNTAGGED }],
  ["ETag", {}, { headers: { ...UNTAGGED, ...OLD }, ignoreRange: true }],
  ["Last-Modified", { ...UNTAGGED, ...OLD }, {}],
  ["Last-Modified", { ...WEAK, ...OLD }, { headers: WEAK }],
  ["size", {}, { headers: CHUNKED, ignoreRange: true }],
  ["size", UNTAGGED, { headers: { ...UNTAGGED, "content-range": "bytes 99000-99008/*" } }],
])("does not use an answer that lacks the first one's %s (%#)", async (what, first, later) => {
  await expect(readLater(first, { bytes: OTHER, ...later })).rejects.toThrow(`without the file's ${what}`);
});

it.each([
  ["stays", WEAK, WEAK],
  ["was strong", { etag: '"first"' }, { etag: 'W/"first"' }],
])("notices another date behind a weak ETag that %s", async (_, first, later) => {
  const reading = readLater({ ...first, ...OLD }, { bytes: OTHER, headers: { ...later, ...NEW } });
  expect((await failureOf(reading)).code).toBe("ERR_SOURCE_CHANGED");
});

it.each([
  ["has no validator at all", UNTAGGED, UNTAGGED],
  ["adds validators", UNTAGGED, OLD],
  ["dates one strong ETag differently", OLD, NEW],
  ["leaves out the date beside a strong ETag", OLD, {}],
  ["leaves out the ETag beside the same date", OLD, { ...UNTAGGED, ...OLD }],
  ["weakens the ETag", {}, { etag: 'W/"first"' }],
  ["sends ranges in chunks", {}, CHUNKED],
  ["labels a range as HTML", {}, HTML],
])("reads from a server that %s", async (_, first, later) => {
  expectBytes(await readLater(first, { headers: later }), DATA.subarray(99_000, 99_009));
});

it("gives another version, which no cache mixes with the first, for another date behind a weak ETag", async () => {
  const server = await serve(({ index }) => ({ headers: { ...WEAK, ...(index ? NEW : OLD) } }));
  const [before, after] = [(await open(server.url)).identity, (await open(server.url)).identity];
  expect(after.key).toBe(before.key);
  expect(after.version).not.toBe(before.version);
});

describe("while opening", () => {
  const hidden = { "content-range": null };

  it.each([
    ["lacks the ETag", {}, { status: 200, body: PAGE }],
    ["is a page", UNTAGGED, { status: 200, body: PAGE, headers: HTML }],
    ["is shorter than what was read", UNTAGGED, { status: 200, body: "Back soon" }],
  ])("takes no size from an answer to HEAD that %s", async (_, headers, head) => {
    const server = await serve(({ method }) =>
      method === "HEAD" ? head : { headers: { ...hidden, ...headers } },
    );
    expectBytes(await readAll(server.url), DATA);
  });

  it("does not take a page for a file that it has begun to see", async () => {
    const page = { status: 200, body: PAGE, headers: HTML };
    const server = await serve(({ method, index }) =>
      method === "HEAD" ? { status: 403 } : index === 2 ? page : { headers: hidden },
    );
    expectBytes(await readAll(server.url), DATA);
  });
});

describe("a file that is read in order", () => {
  const generated = (bytes, headers = {}) => ({
    bytes,
    ignoreRange: true,
    headers: { ...UNTAGGED, ...CHUNKED, ...headers },
  });

  async function readTwice(second): Promise<Uint8Array> {
    const server = await serve(({ index }) => (index === 0 ? generated(DATA) : second));
    const input = await openLocation(server.url, { retries: 0 });
    await using first = input.channel;
    await drain(first);
    await using again = await input.reopen();
    return await drain(again);
  }

  it("is read again although no header tells its version", async () => {
    expectBytes(await readTwice(generated(DATA)), DATA);
  });

  it.each([
    ["starts differently", generated(OTHER), "ERR_SOURCE_CHANGED"],
    ["is shorter", generated(DATA.subarray(0, -1)), "ERR_SOURCE_CHANGED"],
    ["is longer", generated(Buffer.concat([DATA, DATA])), "ERR_SOURCE_CHANGED"],
    ["is a page", generated(Buffer.from(PAGE), HTML), "ERR_HTTP"],
  ])("fails if the second download %s", async (_, second, code) => {
    expect((await failureOf(readTwice(second))).code).toBe(code);
  });

  it("is not resumed in the stored bytes after the decoded ones", async () => {
    const encoded = { headers: { "content-encoding": "gzip" }, resetAfter: 99_000 };
    const server = await serve(({ index }) => index < 2 && encoded, gzipSync(DATA));
    await expect(readAll(server.url)).rejects.toThrow("now with a Content-Encoding and now without");
  });

  it("is not resumed from an answer without its ETag", async () => {
    const first = { ignoreRange: true, headers: CHUNKED, resetAfter: 1000 };
    const server = await serve(({ index }) => (index === 0 ? first : generated(OTHER)));
    await expect(readAll(server.url)).rejects.toThrow("without the file's ETag");
  });
});
