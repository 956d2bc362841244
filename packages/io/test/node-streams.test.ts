import { PassThrough } from "node:stream";
import { expect, it } from "vitest";
import * as io from "../src/index";

const bytes = Buffer.from("one\ntwo\n");

async function withFile(use) {
  const file = await io.open(bytes);
  await use(file).finally(() => file.close());
}

it.each([
  ["decompressing", "channelFromStream", (stream) => io.decompressing(stream)],
  ["readBlocks", "channelFromStream", (stream) => io.readBlocks(stream)],
  ["compressing", "sinkFromStream", (stream) => io.compressing(stream, { format: "gzip" })],
  ["sinkToStream", "sinkFromStream", (stream) => io.sinkToStream(stream)],
  ["writeBytes", "sinkFromStream", (stream) => withFile((file) => file.writeBytes(stream))],
  ["writeLines", "sinkFromStream", (stream) => withFile((file) => file.writeLines(stream))],
  ["packFile", "sinkFromStream", (stream) => io.packFile(bytes, stream)],
  ["indexFile", "sinkFromStream", (stream) => io.indexFile(bytes, { output: stream })],
])("%s refuses a Node stream, and names %s", async (_, adapter, call) => {
  await expect(async () => call(new PassThrough())).rejects.toThrow(adapter);
});
