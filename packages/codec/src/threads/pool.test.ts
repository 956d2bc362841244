import { createHook } from "node:async_hooks";
import { gzipSync } from "node:zlib";
import { openSource } from "@x/channel";
import { describeWith, Seeded } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { packers } from "@x/harness/packers";
import { expect, it } from "vitest";
import { decode } from "../../test/decoding";
import { gzipSpan } from "../formats/gzip/span.job";
import { readBlocks } from "../index";
import inflateKernel from "../inflate/inflate.generated";
import { offerToPool, runOnPool } from "./pool";

async function threadsStartedBy(work) {
  let started = 0;
  const hook = createHook({ init: (_, type) => void (type === "WORKER" && started++) }).enable();
  await work();
  hook.disable();
  return started;
}

const spanRequest = (bytes) => ({
  job: gzipSpan,
  module: new WebAssembly.Module(Buffer.from(inflateKernel, "base64")),
  input: new Uint8Array(bytes),
  params: { at: 0, size: 99, start: 0, end: Infinity, everyBlock: false },
  output: new ArrayBuffer(0),
});

describeWith(["bzip2"], "the pool", () => {
  const small = packers.bzip2(new Seeded().text(20_000));
  const large = Buffer.concat(Array(80).fill(small));

  it("starts no thread for a small file or with one thread, and fewer than asked for, since the caller decodes too", async () => {
    expect(await threadsStartedBy(() => decode(small, { threads: 4 }))).toBe(0);
    const medium = large.subarray(0, small.length * 5);
    expect(await threadsStartedBy(() => decode(medium, { threads: 1 }))).toBe(0);
    // The second starts only if the first is found busy.
    const started = await threadsStartedBy(async () => {
      for (let round = 0; round < 4; round++) await decode(medium, { threads: 3 });
    });
    expect([1, 2]).toContain(started);
  });

  it("runs a job on another thread, and brings back its bytes or its error's code", async () => {
    const stored = gzipSync("on a thread");
    const run = async (bytes) => {
      const request = spanRequest(bytes);
      const { result } = await runOnPool(request, 1);
      expect(request.input.length, "the input was not transferred").toBe(0);
      return result.error?.code ?? String(Buffer.from(result.output));
    };
    expect([await run(stored), await run(stored.subarray(0, -1))]).toEqual(["on a thread", "ERR_TRUNCATED"]);
  });

  it("takes three small jobs for one thread, and leaves the second huge one to the caller", async () => {
    const taken = async (size) => {
      const offers = Array.from({ length: 5 }, () =>
        offerToPool(() => spanRequest(gzipSync("job")), 1, size),
      );
      return (await Promise.all(offers)).filter(Boolean).length;
    };
    await runOnPool(spanRequest(gzipSync("the thread is ready")), 1);
    expect([await taken(2 ** 19), await taken(32 * 2 ** 20)]).toEqual([3, 1]);
  });

  it("reads only a bounded way ahead of a reader that pauses", async () => {
    const source = awkwardSource(large);
    const blocks = await readBlocks(source, { threads: 2 });
    while (blocks.bytesRead < 4e6) await blocks.next();
    await new Promise((resume) => setTimeout(resume, 300));
    expect(source.reads.at(-1).end - blocks.block).toBeLessThan(4 * 2 ** 20);
    await blocks.close();
  });

  it("stops at an abort, and refuses reads after close", async () => {
    const blocks = await readBlocks(await openSource(large), { threads: 2 });
    const signal = AbortSignal.timeout(5);
    await expect(
      (async () => {
        while (await blocks.next({ signal }));
      })(),
    ).rejects.toMatchObject({ name: "TimeoutError" });
    await blocks.close();
    await expect(blocks.next()).rejects.toMatchObject({ code: "ERR_CLOSED" });
  });
});
