import { expectBytes, Seeded } from "@x/harness";
import { expect, it } from "vitest";
import { ByteQueue } from "./byte-queue";

it("holds what was written and not skipped, in one piece", () => {
  const [random, queue] = [new Seeded(1), new ByteQueue()];
  let model = Buffer.alloc(0);
  for (let step = 0; step < 500; step++) {
    const [bytes, count] = [random.bytes(random.below(3000)), random.below(3200)];
    queue.writeAll(bytes);
    queue.skip(count);
    model = Buffer.concat([model, bytes]).subarray(count);
    expect(queue.length).toBe(model.length);
    expectBytes(queue.contiguous(), model);
  }
});

it("does not grow while bytes only pass through", () => {
  const queue = new ByteQueue();
  queue.writeAll(new Uint8Array(10));
  const { buffer } = queue.contiguous();
  for (let i = 0; i < 100; i++) {
    queue.writeAll(new Uint8Array(700));
    queue.skip(700);
  }
  expect(queue.contiguous().buffer).toBe(buffer);
});
