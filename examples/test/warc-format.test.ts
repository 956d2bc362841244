import { describeRecordFormatContract } from "@x/harness/record-format-contract";
import { warc } from "../warc-format.js";

describeRecordFormatContract("WARC", (random) => {
  const records = Array.from({ length: 1 + random.below(4) }, () => {
    const content = random.pick(["", "a\r\n\r\nb", "Content-Length: 1\r\n\r\n", "\xff\0"]);
    return `WARC/1.0\r\ncontent-length: ${content.length}\r\nWARC-Type: resource\r\n\r\n${content}`;
  });
  const bytes = Buffer.from(records.map((record) => `${record}\r\n\r\n`).join(""), "latin1");
  return { bytes, records, format: warc };
});
