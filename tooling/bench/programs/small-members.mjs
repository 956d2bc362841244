// Compresses standard input as gzip members of 4,000 bytes each, about 2 KB when stored.
import { readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

const bytes = readFileSync(0);
const members = [];
// A copy, since each result holds on to a buffer many times its size.
for (let at = 0; at < bytes.length; at += 4000)
  members.push(Buffer.from(gzipSync(bytes.subarray(at, at + 4000))));
writeFileSync(1, Buffer.concat(members));
