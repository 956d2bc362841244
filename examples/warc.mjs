// Reads a web archive in splits, with a record format of its own.
import { gzipSync } from "node:zlib";
import { open } from "@x/records";
import { warc } from "./warc-format.js";

function warcRecord(page) {
  const content = `<p>Page ${page}</p>\r\n\r\n`.repeat(page % 50);
  const header = `WARC/1.1\r\nWARC-Type: resource\r\nWARC-Target-URI: https://example.org/${page}`;
  return `${header}\r\nContent-Length: ${content.length}\r\n\r\n${content}\r\n\r\n`;
}

// As in Common Crawl, each record is a gzip member.
const file = await open(Buffer.concat(Array.from({ length: 2000 }, (_, page) => gzipSync(warcRecord(page)))));
const addresses = [];
for (const split of await file.splits({ count: 4 })) {
  // Content need not be text, so the records are taken as bytes.
  for await (const batch of file.records({ recordFormat: warc, split })) {
    for (const record of batch)
      addresses.push(/^WARC-Target-URI: (.*)$/m.exec(Buffer.from(record).toString("latin1"))[1]);
  }
}
console.log(`${addresses.length} records, ${new Set(addresses).size} different`);
console.log(`The last is ${addresses.at(-1)}`);
await file.close();
