import { createHash } from "node:crypto";
import { getEventListeners, once } from "node:events";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { Worker } from "node:worker_threads";
import { expectBytes, Seeded } from "@x/harness";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { SharedRing } from "../index";
import { READ, WRITTEN } from "./layout";

const coded = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
const digest = (bytes) => createHash("sha1").update(bytes).digest("hex");
const BUILT = path.join(fileURLToPath(import.meta.url), "../../../dist/index.cjs");

/** Runs the source text of `body` in a real thread, on a ring sent through `postMessage`. */
async function inWorker(ring, body, argument?) {
  const worker = new Worker(
    `const { parentPort } = require("node:worker_threads");
     const { SharedRing } = require(${JSON.stringify(BUILT)});
     parentPort.once("message", async ([ring, argument]) => {
       parentPort.postMessage(await (${body})(SharedRing.from(ring), argument));
     });`,
    { eval: true },
  );
  worker.postMessage([ring, argument]);
  const [[result]] = await Promise.all([once(worker, "message"), once(worker, "exit")]);
  return result;
}

/** A ring that is as if `count` bytes had passed through. */
function aged(capacity, count) {
  const ring = new SharedRing({ capacity });
  const header = new Int32Array(ring.buffer, 0, READ + 1);
  header[WRITTEN] = header[READ] = count;
  return ring;
}

async function writeInPieces(ring, { bytes, method }) {
  for (let at = 0, i = 0; at < bytes.length; i++) {
    const piece = bytes.subarray(at, at + 1 + ((i * i * 31) % 40_000));
    at += (await ring[method](piece)) ?? piece.length;
  }
  ring.end();
}

async function readInPieces(ring, { size, method }) {
  const bytes = new Uint8Array(size + 1);
  for (let at = 0, i = 0; ; i++) {
    const count = await ring[method](bytes.subarray(at, at + 1 + ((i * i * 17) % 30_000)));
    if (count === null) return bytes.subarray(0, at);
    at += count;
  }
}

test.each([
  [1, 0],
  [7, 2 ** 31 - 100],
  [64, 2 ** 32 - 100],
  [3001, 2 ** 32 - 100],
])("a ring of %d whose counters start at %d behaves like an array", (capacity, count) => {
  const random = new Seeded(capacity);
  const writer = aged(capacity, count);
  const reader = SharedRing.from(structuredClone(writer));
  const model = [];
  for (let i = 0; i < 1500; i++) {
    const bytes = random
      .bytes(8 + random.below(capacity + 1))
      .subarray(1 + random.below(8))
      .subarray(0, capacity);
    const whole = random.below(2) === 0;
    const writes = random.below(2) === 0;
    const room = writes ? capacity - model.length : model.length;
    const moved = whole && bytes.length > room ? 0 : Math.min(room, bytes.length);
    const result = writes
      ? writer[whole ? "tryWriteAll" : "tryWrite"](bytes)
      : reader[whole ? "tryReadAll" : "tryRead"](bytes);
    expect(result).toBe(whole ? bytes.length <= room : moved);
    if (writes) model.push(...bytes.subarray(0, moved));
    else expectBytes(bytes.subarray(0, moved), Uint8Array.from(model.splice(0, moved)));
    const { length } = model;
    expect([reader.length, writer.free, reader.isEmpty, writer.isFull]).toEqual([
      length,
      capacity - length,
      length === 0,
      length === capacity,
    ]);
  }
});

describe("between threads", () => {
  const bytes = new Seeded().bytes(6_000_000);

  test.each([
    ["writeSync", "readSync", 4099],
    ["writeSync", "read", 65536],
    ["write", "readSync", 100_003],
    ["write", "read", 9001],
    ["tryWrite", "tryRead", 1 << 20],
  ])(
    "%s and %s carry megabytes through %d bytes, as the counters pass 2^32",
    async (write, read, capacity) => {
      const ring = aged(capacity, 2 ** 32 - 3_000_000);
      const [received] = await Promise.all([
        inWorker(ring, readInPieces, { size: bytes.length, method: read }),
        inWorker(ring, writeInPieces, { bytes, method: write }),
      ]);
      expect(digest(received)).toBe(digest(bytes));
      expect(new Uint32Array(ring.buffer, 0, READ + 1)[READ]).toBe(3_000_000);
    },
  );

  test("no wake-up is lost when every byte is a hand-over", async () => {
    const ring = new SharedRing({ capacity: 1 });
    const few = bytes.slice(0, 5000);
    const written = inWorker(ring, writeInPieces, { bytes: few, method: "writeSync" });
    expectBytes(await readInPieces(ring, { size: few.length, method: "read" }), few);
    await written;
  });

  test("cancel frees a blocked writer", async () => {
    const ring = new SharedRing({ capacity: 4 });
    const result = inWorker(ring, async (ring) => ring.writeSync(new Uint8Array(9)));
    await vi.waitUntil(() => ring.isFull, { timeout: 60_000 });
    ring.cancel();
    await expect(result).rejects.toEqual(coded("ERR_CLOSED", /cancelled/));
  });

  test("a failure arrives after the bytes before it", async () => {
    const ring = new SharedRing();
    await inWorker(ring, (ring) => {
      ring.writeSync(Uint8Array.of(1, 2));
      ring.fail(Object.assign(new Error("disque plein é"), { code: "ENOSPC" }));
      ring.end();
    });
    expect(ring.readSync(new Uint8Array(9))).toBe(2);
    await expect(ring.read(new Uint8Array(9))).rejects.toEqual(coded("ENOSPC", /^disque plein é$/));
  });
});

describe.each(["present", "missing"])("with Atomics.waitAsync %s", (state) => {
  const ringOf = (capacity) => {
    const { waitAsync } = Atomics;
    if (state === "missing") Atomics.waitAsync = undefined;
    onTestFinished(() => {
      Atomics.waitAsync = waitAsync;
    });
    return new SharedRing({ capacity });
  };

  test("the end, a failure and cancel each wake a waiting read", async () => {
    const after = (finish, ring = ringOf(4)) => {
      const pending = ring.read(new Uint8Array(1));
      finish(ring);
      return pending;
    };
    const ring = () => new SharedRing();
    expect(await after((ring) => ring.end())).toBeNull();
    await expect(after((ring) => ring.fail("gone"), ring())).rejects.toEqual(coded("ERR_TRUNCATED", /gone/));
    await expect(after((ring) => ring.cancel(), ring())).rejects.toEqual(coded("ERR_CLOSED"));
  });

  test("an abort loses nothing and leaves the ring usable", async () => {
    const ring = ringOf(4);
    const into = new Uint8Array(9);
    for (const start of [
      (options) => ring.read(into, options),
      (options) => ring.write(Uint8Array.of(1, 2, 3, 4, 5), options),
    ]) {
      const controller = new AbortController();
      const pending = start({ signal: controller.signal });
      await sleep(5);
      controller.abort(new Error("enough"));
      await expect(pending).rejects.toThrow("enough");
      await expect(start({ signal: controller.signal })).rejects.toThrow("enough");
      expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    }
    expect([ring.bytesWritten, await ring.read(into), ...into.subarray(0, 4)]).toEqual([4, 4, 1, 2, 3, 4]);
  });
});

test("blocking calls give up after their timeout", () => {
  const ring = new SharedRing({ capacity: 4 });
  expect(ring.readSync(new Uint8Array(1), { timeout: 2 })).toBe(0);
  expect(ring.writeSync(new Uint8Array(6), { timeout: 2 })).toBe(4);
  expect(() => ring.readSync(new Uint8Array(1), { timeout: -1 })).toThrow(RangeError);
  expect(inspect(ring)).toBe("SharedRing(4/4)");
});

test("an end inside a whole read is ERR_TRUNCATED, and the bytes stay", () => {
  const ring = new SharedRing();
  ring.tryWrite(new Uint8Array(3));
  ring.end();
  ring.fail("too late");
  const into = new Uint8Array(4);
  expect(() => ring.tryReadAll(into)).toThrow(coded("ERR_TRUNCATED", /3 of the 4/));
  expect([ring.tryRead(into), ring.tryRead(into), ring.tryReadAll(into)]).toEqual([3, null, null]);
  expect(() => ring.tryWrite(into)).toThrow(coded("ERR_CLOSED"));
});

test("a long failure message is cut between characters", () => {
  const ring = new SharedRing();
  ring.fail(new Error("🧬".repeat(5000)));
  expect(() => ring.tryRead(new Uint8Array(1))).toThrow(coded("ERR_TRUNCATED", /^🧬{300,}$/u));
});

test("nothing cuts into a write that is waiting", async () => {
  const ring = new SharedRing({ capacity: 2 });
  const first = ring.write(Uint8Array.of(1, 2, 3));
  await expect(ring.write(Uint8Array.of(9))).rejects.toThrow(TypeError);
  expect(() => ring.end()).toThrow(TypeError);
  const received = readInPieces(ring.channel(), { size: 3, method: "read" });
  await first;
  await ring.sink().close();
  expect([...(await received)]).toEqual([1, 2, 3]);
});

test("a write whose bytes are transferred away fails", async () => {
  const ring = new SharedRing({ capacity: 2 });
  const bytes = new Uint8Array(5);
  const pending = ring.sink().write(bytes);
  structuredClone(bytes, { transfer: [bytes.buffer] });
  ring.tryRead(new Uint8Array(2));
  await expect(pending).rejects.toThrow(/transferred/);
});

test("misuse is refused", () => {
  for (const capacity of [0, -1, 1.5, 2 ** 31])
    expect(() => new SharedRing({ capacity })).toThrow(RangeError);
  for (const posted of [undefined, {}, new ArrayBuffer(4096), new SharedArrayBuffer(4096)]) {
    expect(() => SharedRing.from(posted)).toThrow(TypeError);
  }
  const ring = new SharedRing({ capacity: 2 });
  expect(() => ring.tryWrite("ab")).toThrow(TypeError);
  expect(() => ring.tryWriteAll(new Uint8Array(3))).toThrow(RangeError);
  expect(() => ring.tryReadAll(new Uint8Array(3))).toThrow(RangeError);
});

test("an aborted sink fails its reader, who would take an end for all the data", async () => {
  const ring = new SharedRing();
  const sink = ring.sink();
  await sink.write(Uint8Array.of(1));
  await sink.abort(new Error("broken"));
  expect(ring.tryRead(new Uint8Array(9))).toBe(1);
  expect(() => ring.tryRead(new Uint8Array(9))).toThrow("broken");
});
