import { PassThrough } from "node:stream";
import { expect, test, vi } from "vitest";
import { Text, WireWriter } from "../index";

const coded = (code, more = {}) => expect.objectContaining({ code, ...more });

/** A slow sink that keeps the very bytes that it is given, as a web stream does. */
function recording() {
  const chunks = [];
  const write = vi.fn(async (bytes) => {
    await new Promise(setImmediate);
    chunks.push(bytes);
  });
  const sink = { write, close: vi.fn(async () => {}), abort: vi.fn(async () => {}) };
  return { sink, writer: new WireWriter(sink), written: () => Buffer.concat(chunks) };
}

test("values have Hadoop's wire form, and are gathered until a flush", async () => {
  const { sink, writer, written } = recording();
  await writer.writeText(new Text("é"));
  await writer.writeText(Uint8Array.of(0xff));
  await writer.writeString("");
  await writer.writeVInt(256);
  expect([sink.write.mock.calls.length, writer.position]).toEqual([0, 9]);
  await writer.flush();
  await writer.writeVInt(-(2n ** 63n));
  await writer.writeBytes(Uint8Array.of(1, 2));
  await writer.close();
  await writer.close();
  expect(written().toString("hex")).toBe("02c3a9" + "01ff" + "00" + "8e0100" + "807fffffffffffffff" + "0102");
  expect([sink.write.mock.calls.length, sink.close.mock.calls.length]).toEqual([2, 1]);
  await expect(writer.writeVInt(1)).rejects.toEqual(coded("ERR_CLOSED"));
});

test("values of any size keep their order, even if the calls are not awaited", async () => {
  const { writer, written } = recording();
  const values = [10, 65_520, 5, 200_000, 65_533, 1].map((length, i) => String(i).repeat(length));
  const text = new Text();
  await Promise.all([...values.map((value) => writer.writeText(text.set(value))), writer.close()]);
  expect(written().equals(Buffer.concat(values.map((value) => Text.serializeString(value))))).toBe(true);
});

test("a value that is refused writes nothing", async () => {
  const { writer, written } = recording();
  await writer.writeVInt(1);
  await expect(writer.writeText("abc", { maxLength: 2 })).rejects.toEqual(
    coded("ERR_LIMIT", { position: 1 }),
  );
  await expect(writer.writeString("\ud800")).rejects.toEqual(coded("ERR_INVALID_TEXT"));
  await expect(writer.writeVInt(0.5)).rejects.toThrow(RangeError);
  await expect(writer.writeBytes("a")).rejects.toThrow(TypeError);
  await expect(writer.writeText(undefined)).rejects.toThrow(TypeError);
  await writer.close();
  expect([...written()]).toEqual([1]);
});

test("after a failed write the output is never completed", async () => {
  const { sink, writer } = recording();
  sink.write.mockRejectedValueOnce(new Error("Disk full"));
  await expect(writer.writeBytes(new Uint8Array(70_000))).rejects.toThrow("Disk full");
  await expect(writer.writeVInt(1)).rejects.toThrow("Disk full");
  await expect(writer.close()).rejects.toThrow("Disk full");
  expect([sink.write, sink.abort, sink.close].map(({ mock }) => mock.calls.length)).toEqual([1, 1, 0]);
});

test("disposal aborts the output, unless it has been closed", async () => {
  const [left, closed] = [recording(), recording()];
  await left.writer.writeVInt(1);
  await closed.writer.close();
  for (const { writer } of [left, closed]) await writer[Symbol.asyncDispose]();
  expect([left.sink.abort, left.sink.write, closed.sink.abort].map(({ mock }) => mock.calls.length)).toEqual([
    1, 0, 0,
  ]);
  await expect(left.writer.close()).rejects.toEqual(coded("ERR_CLOSED"));
});

test("a web stream's writer is an output, and a Node stream is refused", async () => {
  const { readable, writable } = new TransformStream();
  const writer = new WireWriter(writable.getWriter());
  await writer.writeString("hi");
  const [text] = await Promise.all([new Response(readable).text(), writer.close()]);
  expect(text).toBe("\x02hi");
  expect(() => new WireWriter(new PassThrough())).toThrow(/sinkFromStream/);
});
