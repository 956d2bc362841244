// Jobs over many files.
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describeWith, scratch } from "@x/harness";
import { serveBucket } from "@x/harness/bucket";
import { startSwift } from "@x/harness/swift";
import { Queue } from "bullmq";
import { expect, it, onTestFinished } from "vitest";
import { startWorker, submit } from "../src/index";
import { unpackValue } from "../src/job-format";
import { cluster, eventually, failureOf, LINES } from "./cluster";

// While Swift starts beside it, a worker can be kept from renewing its lock for over a second.
const QUICK = { lockDuration: 5000, stalledInterval: 300 };
const files = scratch();
const count = (set, split) => set.count({ split });

describeWith(["redis-server", "swift-proxy-server"], "a job over a prefix on Swift", () => {
  it("gives every record once although a worker is killed", async () => {
    const [{ connection, args, worker, runs, openGate }, swift] = await Promise.all([
      cluster(),
      startSwift(),
    ]);
    onTestFinished(() => swift.close());
    for (let i = 0; i < 30; i++)
      await swift.put(
        "logs",
        `2024/${100 + i} é.gz`,
        gzipSync(LINES.slice(100 * i, 100 * i + 100).join("\n")),
      );
    const { endpoint, region, credentials } = swift;
    const s3 = { endpoint, region, credentials };
    const options = { ...QUICK, s3, allow: ["s3://logs/2024"] };
    const doomed = await worker(options);
    const results = submit("s3://logs/2024/", "gated", { connection, s3, count: 5, args });
    await eventually(runs).toHaveLength(2);
    doomed.child.kill("SIGKILL");
    await doomed.exited;
    openGate();
    await worker(options);
    expect((await results).flat()).toEqual(LINES);
    expect(runs()).toHaveLength(6);
  });
});

describeWith(["redis-server"], "a job over a set", () => {
  it("is refused a file that a link leads to outside what is allowed", async () => {
    const { connection, file } = await cluster();
    mkdirSync(files.path("open"));
    files.save("open/a", "1\n");
    await using _ = startWorker({ count }, { connection, allow: [files.path("open")] });
    expect(await submit(`${files.path("open")}/*`, "count", { connection, count: 1 })).toEqual([1]);
    symlinkSync(file, files.path("open/b"));
    const error = await failureOf(submit(files.path("open"), "count", { connection, count: 1 }));
    expect(error).toMatchObject({ code: "EACCES", message: expect.stringContaining("open/b") });
  });

  it("is resumed with only the splits that had not finished", async () => {
    const { connection } = await cluster();
    const locations = [files.save("x", "1\n"), files.save("y", "2\n")];
    const ran = [];
    async function once(set, split) {
      if (ran.push(split.start) === 2) throw new Error("stopped");
      return count(set, split);
    }
    await using _ = startWorker({ once }, { connection });
    const run = () =>
      submit(locations, "once", { connection, count: 2, attempts: 1, resume: files.path("kept") });
    await expect(run()).rejects.toThrow(/stopped/);
    expect(await run()).toEqual([1, 1]);
    expect([await run(), ran]).toEqual([
      [1, 1],
      [0, 2, 2],
    ]);
  });

  it("as version 2 stored it is run", async () => {
    const { connection } = await cluster();
    await using bucket = await serveBucket({ "p/a": "1\n2\n" });
    await using _ = startWorker({ count }, { connection, s3: bucket.s3 });
    const queue = new Queue("xio", { connection });
    const job = await queue.add(
      "count",
      JSON.parse(readFileSync(new URL("../fixtures/job-v2.json", import.meta.url), "utf8")),
    );
    await eventually(() => job.isCompleted()).toBe(true);
    expect(unpackValue((await queue.getJob(job.id)).returnvalue)).toBe(2);
    await queue.close();
  });
});
