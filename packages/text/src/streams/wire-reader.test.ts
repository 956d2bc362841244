import { PassThrough, Readable } from "node:stream";
import { fc } from "@x/harness/properties";
import { describe, expect, test, vi } from "vitest";
import { encodeVInt, Text, WireReader } from "../index";

const coded = (code, more = {}) => expect.objectContaining({ code, ...more });
const wireOf = (...values) =>
  Buffer.concat(
    values.map((value) => (typeof value === "string" ? Text.serializeString(value) : encodeVInt(value))),
  );

/** Gives `step` bytes at a time, in one buffer that it uses again. */
async function* trickle(bytes, step = 1) {
  const buffer = new Uint8Array(step);
  for (let at = 0; at < bytes.length; at += step) {
    const part = bytes.subarray(at, at + step);
    buffer.set(part);
    yield buffer.subarray(0, part.length);
  }
}

function shortChannel(bytes, step) {
  const chunks = trickle(bytes, step);
  return {
    async read(into) {
      const { value } = await chunks.next();
      if (value) into.set(value);
      return value?.length ?? null;
    },
    close: vi.fn(async () => {}),
  };
}

test.each([
  ["an async iterable", trickle],
  ["a channel", shortChannel],
  ["a Node stream", (bytes, step) => Readable.from([bytes.subarray(0, step), bytes.subarray(step)])],
  ["a web stream", (bytes) => new Blob([bytes]).stream()],
])("values come from %s in turn, however it is cut", async (_, inputOf) => {
  const value = fc.oneof(
    fc.string({ unit: "binary", maxLength: 80, size: "max" }),
    fc.maxSafeInteger(),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  );
  const reads = { string: "readString", number: "readVInt", bigint: "readVLong" };
  const follows = async (values, step) => {
    const wire = wireOf(...values);
    const reader = new WireReader(inputOf(wire, step));
    const found = [];
    while (!(await reader.atEnd())) found.push(await reader[reads[typeof values[found.length]]]());
    expect([found, reader.position]).toEqual([values, wire.length]);
    await reader.close();
  };
  await fc.assert(fc.asyncProperty(fc.array(value), fc.integer({ min: 1, max: 40 }), follows), {
    numRuns: 30,
  });
});

test("texts and bytes stay valid, and a given text is used again", async () => {
  const reader = new WireReader(trickle(Buffer.from("0161" + "0102" + "026263" + "00" + "0164", "hex"), 2));
  const into = new Text("old");
  const [text, bytes] = [await reader.readText(), await reader.readBytes(2)];
  await reader.skipText();
  await reader.skipText();
  expect(await reader.readText({ into })).toBe(into);
  expect([`${text}`, [...bytes], `${into}`]).toEqual(["a", [1, 2], "d"]);
});

describe.each(["readText", "readString", "skipText"])("%s", (read) => {
  async function afterOneValue(bytes) {
    const reader = new WireReader(trickle(Buffer.concat([wireOf("ab"), bytes])));
    await reader.skipText();
    return reader;
  }

  test.each([0, 1, 3, 302])(
    "reports a text that is cut after %i bytes, and where it starts",
    async (size) => {
      const reader = await afterOneValue(wireOf("a".repeat(300)).subarray(0, size));
      await expect(reader[read]()).rejects.toEqual(coded("ERR_TRUNCATED", { position: 3 }));
    },
  );

  test("judges a length before it waits for the text", async () => {
    await expect((await afterOneValue(wireOf(-5)))[read]()).rejects.toEqual(
      coded("ERR_CORRUPT", { position: 3 }),
    );
    const reader = await afterOneValue(wireOf(2 ** 31 - 1));
    await expect(reader[read]({ maxLength: 9 })).rejects.toEqual(coded("ERR_LIMIT", { position: 3 }));
    await expect(reader[read](9)).rejects.toThrow(TypeError);
  });
});

test("a value that is refused can be read in another way", async () => {
  const wire = Buffer.concat([wireOf(1, 2n ** 60n, "long"), Uint8Array.of(2, 0x61, 0xff, 0x8e, 1)]);
  const reader = new WireReader(trickle(wire));
  await reader.readVInt();
  await expect(reader.readVInt()).rejects.toEqual(coded("ERR_LIMIT", { position: 1 }));
  expect(await reader.readVLong()).toBe(2n ** 60n);
  await expect(reader.readText({ maxLength: 3 })).rejects.toEqual(coded("ERR_LIMIT"));
  await reader.skipText();
  await expect(reader.readString()).rejects.toEqual(coded("ERR_INVALID_TEXT", { position: 17 }));
  expect(await reader.readString({ invalid: "replace" })).toBe("a\ufffd");
  await expect(reader.readVInt()).rejects.toEqual(coded("ERR_TRUNCATED", { position: 18 }));
  await expect(reader.readBytes(3)).rejects.toEqual(coded("ERR_TRUNCATED", { position: 18 }));
  expect([...(await reader.readBytes(2))]).toEqual([0x8e, 1]);
});

test.each(["readText", "skipText"])("an aborted %s of a slow stream can be made again", async (read) => {
  const [stream, controller] = [new PassThrough(), new AbortController()];
  const reader = new WireReader(stream);
  const wire = wireOf("abcd", 7);
  stream.write(wire.subarray(0, 3));
  const first = reader[read]({ signal: controller.signal });
  await expect(reader.atEnd()).rejects.toThrow(/one call at a time/);
  await new Promise(setImmediate);
  controller.abort(new Error("Too slow"));
  await expect(first).rejects.toThrow("Too slow");
  if (read === "skipText") await expect(reader.readVInt()).rejects.toThrow(/skipText again/);
  stream.write(wire.subarray(3));
  expect((await reader[read]())?.toString()).toBe(read === "readText" ? "abcd" : undefined);
  // The stream has not ended, so this shows that nothing waits for more than its value.
  expect(await reader.readVInt()).toBe(7);
  await reader.close();
});

test("a stream's failure comes after its values, and is never taken for the end", async () => {
  async function* failing() {
    yield wireOf("a");
    throw new Error("Reset");
  }
  const reader = new WireReader(failing());
  expect(await reader.readString()).toBe("a");
  await expect(reader.atEnd()).rejects.toThrow("Reset");
  await expect(reader.atEnd()).rejects.toThrow("Reset");
});

test("closing frees a silent input, and rejects the read that waits for it", async () => {
  const [node, cancel, close] = [new PassThrough(), vi.fn(), vi.fn(async () => {})];
  for (const input of [node, new ReadableStream({ cancel }), { read: () => new Promise(() => {}), close }]) {
    const reader = new WireReader(input);
    const waiting = reader.atEnd().catch((error) => error.code);
    await reader.close();
    await reader.close();
    expect(await waiting).toBe("ERR_CLOSED");
    await expect(reader.readVInt()).rejects.toEqual(coded("ERR_CLOSED"));
  }
  expect([node.destroyed, cancel.mock.calls.length, close.mock.calls.length]).toEqual([true, 1, 1]);
});

test("what is no stream of bytes is refused", async () => {
  expect(() => new WireReader(new Uint8Array(1))).toThrow(/Expected a channel/);
  await expect(new WireReader(Readable.from(["text"])).atEnd()).rejects.toThrow(/Expected a Uint8Array/);
  await expect(new WireReader({ read: async () => 0 }).atEnd()).rejects.toThrow(/null at the end/);
});

test("a Node stream that fails before the first read fails that read", async () => {
  const stream = new PassThrough();
  await using reader = new WireReader(stream);
  stream.destroy(new Error("no such file"));
  await new Promise((resolve) => stream.on("close", resolve));
  await expect(reader.readVInt()).rejects.toThrow("no such file");
});
