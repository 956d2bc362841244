// Runs a job of its own between two decodings, in Node or in a page. The test defines JOB_SCRIPT.
import { XioError } from "@x/channel";
import { decompress } from "@x/codec";
import { loadPool } from "@x/codec/internal";
import { shout } from "./shout.job";

/** (module (func (export "answer") (result i32) i32.const 42)) */
const KERNEL = "AGFzbQEAAAABBQFgAAF/AwIBAAcKAQZhbnN3ZXIAAAoGAQQAQSoL";

async function runShout(pool, failure) {
  const module = new WebAssembly.Module(Uint8Array.from(atob(KERNEL), (text) => text.charCodeAt(0)));
  const input = new TextEncoder().encode("hello");
  try {
    const request = { job: shout, module, input, params: failure, output: new ArrayBuffer(0) };
    const { output, info, error } = (await pool.runOnPool(request, 1)).result;
    const fault = error && { isXioError: error instanceof XioError, code: error.code, remedy: error.remedy };
    return { text: new TextDecoder().decode(output), ...info, ...fault };
  } catch (thrown) {
    return { isRangeError: thrown instanceof RangeError, message: thrown.message };
  }
}

/** `stored` is BGZF that is large enough for threads. `countThreads` tells how many have started so far. */
export async function main(stored, countThreads) {
  const decode = async () => (await decompress(stored, { threads: 2 })).length;
  const lengths = [await decode()];
  const decodingThreads = countThreads();
  // The threads that are running lack the job, and one decoding is under way while they are replaced.
  const during = decode();
  const pool = await loadPool(JOB_SCRIPT);
  const outcomes = await Promise.all([undefined, "data", "bug", undefined].map((way) => runShout(pool, way)));
  lengths.push(await during, await decode());
  const before = countThreads();
  await runShout(await loadPool(JOB_SCRIPT));
  lengths.push(await decode());
  return { outcomes, lengths, decodingThreads, furtherThreads: countThreads() - before };
}
