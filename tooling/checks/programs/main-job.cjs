// Usage: main-job.cjs import|require FILE. Prints, as JSON, what the installed `@x/io` reads in the file.
const assert = require("node:assert/strict");
const { createHash } = require("node:crypto");
const { mkdtempSync } = require("node:fs");

async function digestOf(parts) {
  const hash = createHash("sha256");
  for (const batches of parts) for await (const lines of batches) hash.update(`${lines.join("\n")}\n`);
  return hash.digest("hex");
}

async function main(loader, name) {
  let isThreaded = false;
  process.on("worker", (worker) => {
    worker.once("message", () => {
      isThreaded = true;
    });
  });
  const { open, mapSplits } = loader === "import" ? await import("@x/io") : require("@x/io");
  const file = await open(name, { threads: 2 });
  const count = await file.count();
  const whole = await digestOf([file.batches()]);
  const splits = await file.splits({ count: 3 });
  const inSplits = await digestOf(splits.map((split) => file.batches({ split })));
  await file.close();
  const isDecodedOnThreads = isThreaded;
  const job = { count: 3, threads: 2, resume: mkdtempSync("results-") };
  const counts = await mapSplits(name, "count-task.mjs", job);
  // A second run gives the results that the first has kept.
  assert.deepEqual(await mapSplits(name, "count-task.mjs", job), counts);
  const mapped = counts.reduce((sum, part) => sum + part);
  console.log(JSON.stringify({ count, whole, inSplits, mapped, isThreaded: isDecodedOnThreads }));
}

main(...process.argv.slice(2));
