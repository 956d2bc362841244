// The built command, and tasks on threads, against difficult hosts on loopback.
import { execFile } from "node:child_process";
import { describeWith, scratch } from "@x/harness";
import { s3Error, serveBucket } from "@x/harness/bucket";
import { serveBytes } from "@x/harness/http-server";
import { startNginx } from "@x/harness/nginx";
import { serveProxy } from "@x/harness/proxy-server";
import { mapSplits } from "@x/records";
import { expect, it, onTestFinished, vi } from "vitest";
import { ProgressBar } from "../src/output/progress-bar";
import { BIN } from "./shell";

const files = scratch();
const LINES = 40_000;
const TEXT = Buffer.from(Array.from({ length: LINES }, (_, i) => `${String(i).padEnd(199)}\n`).join(""));
const COUNTED = { status: 0, out: `${LINES}\n`, err: "" };
const COUNT_TASK = files.save("count.mjs", "export default (file, split) => file.count({ split });");
const sum = (counts) => counts.reduce((a, b) => a + b);

/** None of this machine's proxies or AWS settings reach it, and the SDK may ask no metadata address. */
function xio(args, variables = {}) {
  const env = { HOME: files.folder, AWS_EC2_METADATA_DISABLED: "true", ...variables };
  return new Promise((resolve) => {
    execFile(process.execPath, [BIN, ...args], { env }, (error, out, err) =>
      resolve({ status: error?.code ?? 0, out, err }),
    );
  });
}

async function started(starting) {
  const server = await starting;
  onTestFinished(() => server.close());
  return server;
}

/** An address that leads to one mirror at first, and ever after to another, which answers with `later`. */
async function mirrored(later) {
  const first = await started(serveBytes(TEXT, () => ({ etag: '"a"' })));
  const second = await started(serveBytes(TEXT, () => later));
  const redirect = ({ index }) => ({
    status: 302,
    headers: { location: (index === 0 ? first : second).url },
  });
  return (await started(serveBytes(TEXT, redirect))).url;
}

describeWith(["nginx"], "nginx with limit_conn 3", () => {
  it("serves a whole count", async () => {
    files.save("data", TEXT);
    const limits = "limit_conn clients 3; limit_rate 20m; sendfile_max_chunk 64k;";
    const nginx = await started(startNginx(files.folder, limits));
    expect(await xio(["count", `${nginx.origin}/data`])).toEqual(COUNTED);
  });
});

it("a job's threads share the limit, and tell of their retries", async () => {
  let most = 0;
  const server = await started(
    serveBytes(TEXT, ({ headers }) => {
      most = Math.max(most, server.stats.active);
      const isFirstOfThread = headers.range === "bytes=0-65535" && ++openings === 2;
      return isFirstOfThread ? { status: 500 } : { latency: 5 };
    }),
  );
  let openings = 0;
  const onRetry = vi.fn();
  const options = { threads: 3, count: 6, connections: 2, onRetry };
  expect(sum(await mapSplits(server.url, COUNT_TASK, options))).toBe(LINES);
  // The server may see a request before it sees that the connection of a cancelled one has closed.
  expect(most).toBeLessThanOrEqual(3);
  expect(onRetry).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ status: 500 }));
});

it.each([
  ["a file", (url) => url],
  ["a set", (url) => [url]],
])("splits of %s hold across mirrors, unless the copies differ", async (_, locationOf) => {
  const countWith = async (later) =>
    sum(await mapSplits(locationOf(await mirrored(later)), COUNT_TASK, { threads: 1, count: 2 }));
  expect(await countWith({ etag: '"b"' })).toBe(LINES);
  await expect(countWith({ etag: '"a"', bytes: TEXT.toReversed() })).rejects.toMatchObject({
    code: "ERR_SOURCE_CHANGED",
  });
});

it("--retries and --timeout end a wait", async () => {
  const server = await started(serveBytes(TEXT, () => ({ noAnswer: "stall" })));
  const { status, err } = await xio(["count", "--retries", "1", "--timeout", "0.05", server.url]);
  expect([status, err]).toEqual([2, expect.stringContaining("nothing for 0.05 s; gave up after 2 tries")]);
});

it("follows the proxy variables, and ends although a proxy never answers", async () => {
  const { origin } = await started(serveBytes(TEXT));
  const proxy = await started(serveProxy(origin, { isSilent: true }));
  const variables = { HTTP_PROXY: proxy.url, https_proxy: proxy.url };
  expect(await xio(["count", "http://files.test/data"], variables)).toEqual(COUNTED);
  const impatient = ["--retries", "0", "--timeout", "0.3"];
  expect(await xio(["count", ...impatient, "https://files.test/data"], variables)).toMatchObject({
    status: 2,
  });
});

it("--aws-sdk gets a profile's keys from its credential_process, and a refusal without it says so", async () => {
  const isSigned = ({ headers }) => headers.authorization?.includes("Credential=from-process/");
  const tamper = (request) => !isSigned(request) && s3Error(403, "AccessDenied");
  const bucket = await started(serveBucket({ data: TEXT }, { tamper }));
  const keys = files.save(
    "keys",
    JSON.stringify({ Version: 1, AccessKeyId: "from-process", SecretAccessKey: "s" }),
  );
  const config = `[profile work]\ncredential_process = /bin/cat ${keys}\n[profile broken]\ncredential_process = /bin/false hunter2\n`;
  const count = (...flags) =>
    xio(["count", "--endpoint-url", bucket.endpoint, ...flags, `${bucket.url}/data`], {
      AWS_CONFIG_FILE: files.save("config", config),
    });
  expect(await count("--profile", "work", "--aws-sdk")).toEqual(COUNTED);
  expect((await count("--profile", "work")).err).toMatch(/credential_process needs the AWS SDK: --aws-sdk/);
  expect((await count("--profile", "work", "--no-sign-request")).err).toMatch(/unsigned, as was asked/);
  expect((await count("--profile", "broken", "--aws-sdk")).err).toMatch(/gave no credentials(?!.*hunter2)/);
});

it("a command that prefers one file reads a bare bucket as a set", async () => {
  const bucket = await started(serveBucket({ a: Buffer.from("1\n"), b: Buffer.from("2\n") }));
  const args = ["cat", "--range", "0-4", "--endpoint-url", bucket.endpoint, bucket.url];
  expect(await xio(args)).toEqual({ status: 0, out: "1\n2\n", err: "" });
});

it("the start of a key is not found, and the message says how to read such keys", async () => {
  const bucket = await started(serveBucket({ "day-1": "1\n", "day-2": "2\n" }));
  const count = (key) => xio(["count", "--endpoint-url", bucket.endpoint, `${bucket.url}/${key}`]);
  expect((await count("day-")).err).toMatch(/NoSuchKey.*add a \*/);
  expect((await count("day-*")).out).toBe("2\n");
});

it("the progress bar shows a long wait, and not a short one", () => {
  const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  onTestFinished(() => write.mockRestore());
  for (const delay of [100, 3200])
    new ProgressBar().showWait({ message: "host answered 503", status: 503, delay });
  expect(write.mock.calls).toEqual([
    [expect.stringContaining("waiting 3 s to try again: host answered 503")],
  ]);
});
