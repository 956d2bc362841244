// Usage: queued-job.mjs CONNECTION FILE. Prints the number of lines that a BullMQ job counts in the file.
import process from "node:process";
import { startWorker, submit } from "@x/bullmq";
import count from "./count-task.mjs";

const connection = JSON.parse(process.argv[2]);
const worker = startWorker({ count }, { connection });
const counts = await submit(process.argv[3], "count", { connection, count: 3 });
console.log(counts.reduce((sum, part) => sum + part));
await worker.close();
