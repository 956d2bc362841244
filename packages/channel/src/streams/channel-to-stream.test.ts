import { PassThrough, Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { collect, expectBytes, Seeded } from "@x/harness";
import { awkwardChannel } from "@x/harness/misbehaving";
import { describe, expect, it } from "vitest";
import { channelChunks, channelToStream, limitByDelimiter } from "../index";

const bytes = new Seeded().bytes(5000);

describe.each([
  ["chunks", channelChunks],
  ["a web stream", channelToStream],
])("a channel as %s", (_, convert) => {
  it("gives chunks that stay valid, and closes the channel at the end", async () => {
    const channel = awkwardChannel(bytes, { most: 100 });
    expectBytes(Buffer.concat(await collect(convert(channel, { chunkSize: 64 }))), bytes);
    expect(channel.closed).toBe(true);
  });

  it("reads nothing ahead, and closes the channel when the loop is left", async () => {
    const channel = awkwardChannel(bytes);
    for await (const _ of convert(channel, { chunkSize: 64 })) break;
    expect([channel.reads.length, channel.closed]).toEqual([1, true]);
  });

  it("gives the data before a failure, and closes the channel", async () => {
    const channel = awkwardChannel(bytes, { failAt: 700 });
    let total = 0;
    await expect(async () => {
      for await (const chunk of convert(channel)) total += chunk.length;
    }).rejects.toMatchObject({ code: "EIO" });
    expect([total, channel.closed]).toEqual([700, true]);
  });

  it("becomes a Node stream", async () => {
    expectBytes(await buffer(Readable.from(convert(awkwardChannel(bytes)), { objectMode: false })), bytes);
  });
});

it("refuses a Node stream for a channel, which would seem to be empty", async () => {
  const stream = Object.assign(new PassThrough(), { close() {} });
  await expect(channelChunks(stream).next()).rejects.toThrow(/channelFromStream/);
  expect(() => channelToStream(stream)).toThrow(/channelFromStream/);
  expect(() => limitByDelimiter(stream, { end: 5 })).toThrow(/channelFromStream/);
});
