import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { describeWith } from "@x/harness";
import { serveBytes } from "@x/harness/http-server";
import { indexFile } from "@x/records";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { expect, it } from "vitest";
import { cluster, eventually, failureOf, TEXT } from "../test/cluster";
import { startWorker, submit } from "./index";
import { unpackValue } from "./job-format";

const count = (file, split) => file.count({ split });
const sum = (counts) => counts.reduce((a, b) => a + b);
/** With this, a test that waited for a second attempt would time out. */
const NO_RETRY = { backoff: 600_000 };

describeWith(["redis-server"], "submit", () => {
  it("carries what threads carry, over a client that it leaves open", async () => {
    const { connection, file } = await cluster();
    const client = new Redis({ ...connection, maxRetriesPerRequest: null });
    const worker = startWorker(
      { same: (_file, _split, args) => args },
      { connection: client, queue: "q", prefix: "p" },
    );
    await worker.ready;
    for (const args of [new Map([["a", [1n, Number.NaN, Uint8Array.of(1)]]]), undefined, 0]) {
      expect(
        await submit(file, "same", { connection: client, queue: "q", prefix: "p", count: 2, args }),
      ).toEqual([args, args]);
    }
    await worker.close();
    expect(await client.xlen("p:q:events")).toBeLessThan(3);
    client.disconnect();
  });

  it("gives a typed array a buffer of its own, both ways", async () => {
    const { connection, file } = await cluster();
    const look = (_file, _split, { table }) => Float64Array.of(new DataView(table.buffer).getUint16(0, true));
    await using _ = startWorker({ look }, { connection });
    const [result] = await submit(file, "look", {
      connection,
      count: 1,
      args: { table: Uint16Array.of(4711) },
    });
    expect([...new Float64Array(result.buffer)]).toEqual([4711]);
  });

  it("gives the workers' warnings to the caller, once", async () => {
    const { connection, file } = await cluster();
    const warnings = [];
    await using _ = startWorker({ forgets: (whole) => whole.count() }, { connection });
    await submit(file, "forgets", { connection, count: 3, onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining("pass { split }")]);
  });

  it("plans one split of a small file for each connected worker", async () => {
    const { connection, file } = await cluster();
    const workers = Array.from({ length: 6 }, () => startWorker({ count }, { connection }));
    await Promise.all(workers.map(({ ready }) => ready));
    const counts = await submit(file, "count", { connection });
    await Promise.all(workers.map((worker) => worker.close()));
    expect([counts.length, sum(counts)]).toEqual([6, 3000]);
  });

  it("retries a passing fault, and then gives the task's own error", async () => {
    const { connection, file } = await cluster();
    const times = [];
    const flaky = (_file, _split, failures) => {
      if (times.push(performance.now()) <= failures)
        throw Object.assign(new TypeError("bad row"), { code: "E_ROW" });
      return "well";
    };
    await using _ = startWorker({ flaky }, { connection });
    expect(await submit(file, "flaky", { connection, count: 1, args: 2, backoff: 100 })).toEqual(["well"]);
    expect(times[2] - times[1]).toBeGreaterThan(140);
    const error = await failureOf(
      submit(file, "flaky", { connection, count: 1, args: 99, backoff: 1, attempts: 2 }),
    );
    expect(error).toBeInstanceOf(TypeError);
    expect(error).toMatchObject({
      code: "E_ROW",
      part: 1,
      message: expect.stringMatching(/^bad row \(in split 1 of 1/),
    });
    expect(error.stack).toContain("submit.test.ts");
    expect(times).toHaveLength(5);
  });

  it("fails at once for an unknown task, a result that can't be cloned, and corrupt data", async () => {
    const { connection, file } = await cluster();
    await using _ = startWorker({ count, code: () => count }, { connection });
    const options = { connection, ...NO_RETRY };
    await expect(submit(file, "constructor", options)).rejects.toThrow(
      /unknown task "constructor"; this worker has: count, code/,
    );
    await expect(submit(file, "code", options)).rejects.toThrow(/result can't be cloned/);
    writeFileSync(file, gzipSync(TEXT).fill(0, 5000, 5010));
    expect(await failureOf(submit(file, "count", options))).toMatchObject({ code: "ERR_CORRUPT", part: 1 });
  });

  it("queues no credentials: each side brings its own", async () => {
    const { connection, jobs } = await cluster();
    const isSigned = ({ headers, url }) =>
      /secret/.test(headers.authorization) && url.endsWith("?sig=secret");
    await using server = await serveBytes(TEXT, (request) => !isSigned(request) && { status: 403 });
    const own = {
      connection,
      headers: { authorization: "Bearer secret" },
      sign: (url) => `${url}?sig=secret`,
    };
    const results = submit(server.url, "count", { ...own, count: 2 });
    await eventually(jobs).toHaveLength(2);
    expect(JSON.stringify(await jobs())).toContain(server.url);
    expect(JSON.stringify(await jobs())).not.toContain("secret");
    await using _ = startWorker({ count }, own);
    expect(sum(await results)).toBe(3000);
  });

  it("reads only what the worker allows, index included", async () => {
    const { connection, file } = await cluster();
    await using _ = startWorker({ count }, { connection, allow: [file] });
    const other = `${file}.other`;
    writeFileSync(other, TEXT);
    expect(sum(await submit(path.relative(".", file), "count", { connection }))).toBe(3000);
    await expect(submit(other, "count", { connection, ...NO_RETRY })).rejects.toThrow(/not allowed to read/);
    await indexFile(file);
    await expect(submit(file, "count", { connection, index: `${file}.xioi`, ...NO_RETRY })).rejects.toThrow(
      /not allowed to read .*xioi/,
    );
  });

  it("has workers that read a job of format version 1, and refuse a later one", async () => {
    const { connection, file } = await cluster();
    const stored = JSON.parse(readFileSync(new URL("../fixtures/job-v1.json", import.meta.url), "utf8"));
    await using _ = startWorker(
      { count: async (file, split, args) => [await count(file, split), args] },
      { connection, sign: () => file },
    );
    const queue = new Queue("xio", { connection });
    const [current, later] = await queue.addBulk(
      [1, 2].map((version) => ({ name: "count", data: { ...stored, version } })),
    );
    await eventually(() => later.isFailed()).toBe(true);
    expect(unpackValue((await queue.getJob(current.id)).returnvalue)).toEqual([3000, { field: "level" }]);
    expect((await queue.getJob(later.id)).failedReason).toContain("format version 2");
    await queue.close();
  });

  it("and a worker say why Redis refuses them, without the password", async () => {
    const { connection, file } = await cluster();
    const refused = { connection: { ...connection, username: "nobody", password: "hunter2" } };
    const reported = [];
    await using worker = startWorker({ count }, { ...refused, onError: (error) => reported.push(error) });
    for (const error of await Promise.all([worker.ready, submit(file, "count", refused)].map(failureOf))) {
      expect(error.message).toMatch(/Redis could not be reached.*WRONGPASS/);
      expect(inspect(error)).not.toContain("hunter2");
    }
    expect(reported[0].message).toContain("WRONGPASS");
  });

  it("refuses wrong arguments before it queues anything", async () => {
    const { connection, file, jobs } = await cluster();
    await expect(submit(file, count, { connection })).rejects.toThrow(/name of a task/);
    await expect(submit(file, "count")).rejects.toThrow(/connection must/);
    await expect(submit(file, "count", { connection, args: count })).rejects.toThrow(/args can't be cloned/);
    await expect(submit(`${file}.none`, "count", { connection })).rejects.toMatchObject({ code: "ENOENT" });
    expect(() => startWorker({ count: "count" }, { connection })).toThrow(/tasks must be/);
    expect(await jobs()).toEqual([]);
  });
});
