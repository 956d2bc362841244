import { gzipSync } from "node:zlib";
import { expectBytes } from "@x/harness";
import { describe, expect, it } from "vitest";
import { DATA, failureOf, open, readAll, readRange, serve } from "../../test/serving";

const HTML = { "content-type": "text/html" };
const page = (content: string): Buffer => Buffer.from(`\ufeff<!-- a -->\n<!DOCTYPE html>\n${content}\n`);
const PLAIN = page("<title>Welcome</title>");
const TITLED = page("<title>Please log in</title>");
const WITH_PASSWORD = page(`${"<p>Text</p>".repeat(3000)}<input type=password>`);
const to = (location) => ({ status: 302, headers: { location } });

async function readRedirected(from, target, bytes, how = {}): Promise<Uint8Array> {
  const server = await serve(({ url }) => (url === from ? to(target) : { headers: HTML, ...how }), bytes);
  return readAll(server.origin + from);
}

describe.each([
  ["with ranges", {}],
  ["in chunks", { ignoreRange: true, headers: { ...HTML, "content-length": null } }],
  ["without a type", { headers: {} }],
])("a redirect to a body that is sent %s", (_, how) => {
  it.each([
    ["/dump.csv", "/login", TITLED],
    ["/dump.csv", "/", PLAIN],
    ["/dump.7z", "/portal/dump.7z", PLAIN],
    ["/dump.csv", "/dump.csv?expired", PLAIN],
    ["/export?id=3", "/users/sign_in", Buffer.from("Who are you?")],
    ["/export", "/oauth2/v2/start", PLAIN],
    ["/export", "/portal", WITH_PASSWORD],
    ["/report.html", "/portal", TITLED],
    ["/dump.csv", "/portal", Buffer.from(`<!-- ${"licence ".repeat(999)}--><br/><b>Warning</b>`)],
  ])("is refused from %s to %s", async (from, target, bytes) => {
    const error = await failureOf(readRedirected(from, target, bytes, how));
    expect(error.code).toBe("ERR_HTTP");
    expect(error.message).toContain("sign-in page");
  });

  it.each([
    ["/dir", "/dir/", WITH_PASSWORD],
    ["/node.js", "/node.js/index.html", TITLED],
    ["/old.html", "/new.html", WITH_PASSWORD],
    ["/", "/en/", PLAIN],
    ["/v1.2", "/blog/how-to-login", PLAIN],
    ["/login", "/sso/login", TITLED],
    ["/dump.csv", "/send.php?id=3", DATA],
    ["/dump.xml", "/auth/send.php", Buffer.from('<?xml version="1.0"?><pages><title>Log in</title></pages>')],
  ])("is followed from %s to %s", async (from, target, bytes) => {
    expectBytes(await readRedirected(from, target, bytes, how), bytes);
  });
});

it("gives a page that is asked for, also from another port of the host, as from http to https", async () => {
  const second = await serve(() => ({ headers: HTML }), TITLED);
  const first = await serve(({ url }) => to(second.origin + url));
  expectBytes(await readAll(`${second.origin}/a.csv`), TITLED);
  expectBytes(await readAll(`${first.origin}/a.csv`), TITLED);
});

it("refuses JSON from a sign-in address, and no other JSON", async () => {
  const [json, how] = [Buffer.from('{"error":401}'), { headers: { "content-type": "application/json" } }];
  expect((await failureOf(readRedirected("/dump.json", "/login", json, how))).code).toBe("ERR_HTTP");
  expectBytes(await readRedirected("/dump.json", "/auth/dump", json, how), json);
});

it("sees through a Content-Encoding", async () => {
  const how = { headers: { ...HTML, "content-encoding": "gzip" } };
  await expect(readRedirected("/dump.csv", "/", gzipSync(PLAIN), how)).rejects.toThrow("sign-in page");
});

it("names the page without its secrets", async () => {
  const reading = readRedirected("/dump.csv?key=hunter2", "/login;session=hunter2?next=hunter2", PLAIN);
  const { message } = await failureOf(reading);
  expect(message).toMatch(/127\.0\.0\.1:\d+\/login\)/);
  expect(message).not.toContain("hunter2");
});

it("refuses it for S3 too", async () => {
  const server = await serve(({ url }) => (url === "/login" ? { headers: HTML } : to("/login")), PLAIN);
  const s3 = { endpoint: server.origin, region: "us-east-1", credentials: null };
  await expect(readAll("s3://bucket/dump.csv", { s3 })).rejects.toThrow("sign-in page");
});

it("says so when a session ends during a read, and asks the first address again afterwards", async () => {
  let isSignedIn = true;
  const server = await serve(({ url }) =>
    url === "/login" ? { status: 200, body: "<html>", headers: HTML } : !isSignedIn && to("/login"),
  );
  const source = await open(server.url);
  isSignedIn = false;
  await expect(readRange(source, 99_000, 99_009)).rejects.toThrow("sign-in");
  isSignedIn = true;
  expectBytes(await readRange(source, 99_000, 99_009), DATA.subarray(99_000, 99_009));
});

it("goes back to the first address when an expired target leads to a sign-in page", async () => {
  let valid = "/signed?1";
  const server = await serve(({ url }) => {
    if (url === "/login") return { status: 200, body: "<html>", headers: HTML };
    return url !== valid && to(url === "/data" ? valid : "/login");
  });
  const source = await open(server.url, { retries: 0 });
  valid = "/signed?2";
  expectBytes(await readRange(source, 99_000, 99_009), DATA.subarray(99_000, 99_009));
});
