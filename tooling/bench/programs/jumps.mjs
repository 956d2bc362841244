// Prints the milliseconds of a first jump far into a file, and of the slowest of three later ones.
import { open } from "@x/records";

const file = await open(process.argv[2], { index: false, threads: 2 });
const times = [];
for (const position of [7e8, 6e8, 3e8, 5e8]) {
  const started = performance.now();
  await file.readAt(new Uint8Array(100), position);
  times.push(performance.now() - started);
}
await file.close();
console.log(times[0], Math.max(...times.slice(1)));
