import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { collect } from "@x/harness";
import { expect, it } from "vitest";
import { withFile } from "../../test/reading";

it.each([
  ["one", Buffer.from("one\n")],
  ["é 字", Buffer.from("é 字\n")],
  ["packed", gzipSync("packed\n")],
])("gives the first line, %s, of a stream that sends no more for now", async (line, bytes) => {
  const stream = new PassThrough();
  stream.write(bytes);
  expect(await withFile(stream, (file) => collect(file.lines({ limit: 1 })))).toEqual([line]);
});
