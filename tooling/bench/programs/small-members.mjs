// Compresses standard input as gzip members of 4,000 bytes each, about 2 KB when stored.
import { pipeline } from "node:stream/promises";
import { gzipSync } from "node:zlib";

const MEMBER_BYTES = 4000;

// As a stream, since Node frees zlib's state only between turns of the event loop.
async function* members(chunks) {
  let rest = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = Buffer.concat([rest, chunk]);
    const whole = [];
    for (; rest.length >= MEMBER_BYTES; rest = rest.subarray(MEMBER_BYTES)) {
      whole.push(gzipSync(rest.subarray(0, MEMBER_BYTES)));
    }
    yield Buffer.concat(whole);
  }
  if (rest.length > 0) yield gzipSync(rest);
}

await pipeline(process.stdin, members, process.stdout);
