// tooling/browser/test/pool.test.ts runs a job that was built outside codec, in Chromium too.
import { setImmediate as nextTurn } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { describeWith, Seeded } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { packers } from "@x/harness/packers";
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { gzipSpan } from "../formats/gzip/span.job";
import inflateKernel from "../inflate/inflate.generated";

let pool: typeof import("./pool");
let threadsStarted = 0;
const countThread = () => threadsStarted++;

// Each test gets a pool of its own, with no thread yet.
beforeEach(async () => {
  vi.resetModules();
  pool = await import("./pool");
  threadsStarted = 0;
  process.on("worker", countThread);
});
afterEach(() => void process.off("worker", countThread));

const gunzipRequest = (stored) => ({
  job: gzipSpan,
  module: new WebAssembly.Module(Buffer.from(inflateKernel, "base64")),
  input: new Uint8Array(stored),
  params: { at: 0, size: 99, start: 0, end: Infinity, everyBlock: false },
  output: new ArrayBuffer(0),
});
const textOf = ({ result }) => String(Buffer.from(result.output));

describe("a job", () => {
  it("runs on another thread, which is given its input and hands the buffer back", async () => {
    const stored = gzipSync("on a thread");
    const request = gunzipRequest(stored);
    const reply = await pool.runOnPool(request, 1);
    expect(textOf(reply)).toBe("on a thread");
    expect([request.input.length, reply.input.byteLength]).toEqual([0, stored.length]);
  });

  it("brings back an error in its data, with the bytes before it", async () => {
    const reply = await pool.runOnPool(gunzipRequest(gzipSync("cut off").subarray(0, -1)), 1);
    expect(reply.result.error).toMatchObject({ name: "XioError", code: "ERR_TRUNCATED" });
    expect(textOf(reply)).toBe("cut off");
  });

  it("gets its own reply among many, on as many threads as were asked for", async () => {
    const texts = Array.from({ length: 20 }, (_, i) => `job ${i}`);
    const replies = await Promise.all(texts.map((text) => pool.runOnPool(gunzipRequest(gzipSync(text)), 2)));
    expect(replies.map(textOf)).toEqual(texts);
    expect(threadsStarted).toBe(2);
  });

  it("is declined while no thread is ready or has room, and its request is then not made", async () => {
    const request = vi.fn(() => gunzipRequest(gzipSync("offered")));
    const offer = () => pool.offerToPool(request, 1, 1000);
    expect(offer()).toBeUndefined();
    await pool.runOnPool(gunzipRequest(gzipSync("the thread is ready")), 1);

    const taken = Array.from({ length: 100 }, offer).filter(Boolean);
    expect(taken.length).toBeGreaterThan(0);
    expect(taken.length).toBeLessThan(100);
    expect(request).toHaveBeenCalledTimes(taken.length);
    for (const reply of taken) expect(textOf(await reply)).toBe("offered");
    expect(textOf(await offer())).toBe("offered");
  });
});

describe("a job script", () => {
  /** Runs a job named `work`, whose result on a thread is `expression` and on the calling thread "here". */
  function jobOf(expression: string, name = "work") {
    const job = { name, start: () => ({ run: () => "here" }) };
    const { runOnPool } = pool.poolFor(
      `() => ({ work: { start: () => ({ run: (input, params) => ${expression} }) } })`,
    );
    return async (params?: unknown) =>
      (await runOnPool({ job, params, input: new Uint8Array(1), output: new ArrayBuffer(0) }, 1)).result.info;
  }

  it("keeps its jobs apart from those of the same name in another", async () => {
    const [double, negate] = [jobOf("2 * params"), jobOf("-params")];
    expect(await Promise.all([double(4), negate(4), double(5)])).toEqual([8, -4, 10]);
    expect(threadsStarted).toBe(1);
  });

  it("that comes late lets the earlier threads finish their jobs, and then ends them", async () => {
    const ended = new Promise((resolve) => process.once("worker", (worker) => worker.on("exit", resolve)));
    const early = pool.runOnPool(gunzipRequest(gzipSync("early")), 1);
    expect(await jobOf('"late"')()).toBe("late");
    expect(textOf(await early)).toBe("early");
    await ended;
    expect(await jobOf('"late"')()).toBe("late");
  });

  it.each([
    ["throws", "params.missing.field", "TypeError"],
    ["gives what can't be cloned", "() => {}", "DataCloneError"],
  ])("whose job %s fails that job alone", async (_, expression, name) => {
    const failing = jobOf(expression)({});
    const next = pool.runOnPool(gunzipRequest(gzipSync("next")), 1);
    await expect(failing).rejects.toMatchObject({ name });
    expect(textOf(await next)).toBe("next");
    expect(threadsStarted).toBe(1);
  });

  it("that lacks the job says so", () =>
    expect(jobOf("1", "other")()).rejects.toThrow("no export named other"));

  it("leaves a request that can't be cloned to the calling thread", async () => {
    const echo = jobOf("params");
    expect(await Promise.all([echo(1), echo(() => {}), echo(3)])).toEqual([1, "here", 3]);
  });

  it("whose thread dies fails its job, and the next gets a new thread", async () => {
    const run = jobOf("params ?? process.exit(3)");
    await expect(run()).rejects.toThrow("died");
    expect(await run("alive")).toBe("alive");
  });
});

describeWith(["bzip2"], "a reader", () => {
  let small: Buffer;
  let large: Buffer;
  beforeAll(() => {
    small = packers.bzip2(new Seeded().text(20_000));
    large = Buffer.concat(Array(160).fill(small));
  });

  const blocksOf = async (source, threads: number) =>
    (await import("../index")).readBlocks(source, { threads });

  async function threadsStartedToRead(stored: Buffer, threads: number) {
    const before = threadsStarted;
    await using blocks = await blocksOf(awkwardSource(stored), threads);
    while (await blocks.next());
    await nextTurn(); // Node tells of a thread a moment after it starts.
    return threadsStarted - before;
  }

  it("starts no thread for a small file or with one thread, and counts its own among those asked for", async () => {
    const medium = large.subarray(0, small.length * 10);
    expect(await threadsStartedToRead(small, 4)).toBe(0);
    expect(await threadsStartedToRead(medium, 1)).toBe(0);
    expect(await threadsStartedToRead(medium, 2)).toBe(1);
  });

  it("starts a thread for much gzip, but not for little of it or for its first bytes", async () => {
    const member = gzipSync(new Seeded().text(60_000));
    const much = Buffer.concat(Array(Math.ceil(1e7 / member.length)).fill(member));
    expect(await threadsStartedToRead(member, 2)).toBe(0);
    await using blocks = await blocksOf(awkwardSource(much), 2);
    while (blocks.bytesRead < 500_000) await blocks.next();
    await nextTurn();
    expect(threadsStarted).toBe(0);
    expect(await threadsStartedToRead(much, 2)).toBe(1);
  });

  it("that pauses leaves most of the file unread", async () => {
    const source = awkwardSource(large);
    await using blocks = await blocksOf(source, 2);
    while (blocks.bytesRead < 4e6) await blocks.next();
    // A thread answers in order, so each reply to this job comes after those to the reader's.
    for (let reads = 0; reads < source.reads.length; ) {
      reads = source.reads.length;
      await pool.runOnPool(gunzipRequest(gzipSync("")), 1);
      await nextTurn();
    }
    expect(source.reads.at(-1).end).toBeLessThan(large.length / 2);
  });

  it("stops at an abort while threads decode, and refuses reads after close", async () => {
    const blocks = await blocksOf(awkwardSource(large), 2);
    const controller = new AbortController();
    const reason = new Error("enough");
    process.once("worker", (worker) => worker.once("message", () => controller.abort(reason)));
    const readAll = async () => {
      while (await blocks.next({ signal: controller.signal }));
    };
    await expect(readAll()).rejects.toBe(reason);
    await blocks.close();
    await expect(blocks.next()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  });
});
