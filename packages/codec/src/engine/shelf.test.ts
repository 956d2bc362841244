import { Seeded } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { expect, it } from "vitest";
import { readBlocks } from "../index";

const text = new Seeded().text(20_000);

/** The buffers into which one reader of `text` had its source read. */
async function buffersOfOneRead(fail = false) {
  const source = awkwardSource(text);
  const buffers = new Set();
  const readAt = async (into, position) => {
    buffers.add(into.buffer);
    if (fail) throw new Error("given up");
    return source.readAt(into, position);
  };
  const blocks = await readBlocks({ ...source, readAt }, { format: "plain" });
  try {
    while (await blocks.next());
  } catch {
    expect(fail).toBe(true);
  }
  await blocks.close();
  return [...buffers];
}

it("a reader uses the buffers of an earlier one, but not one whose read failed", async () => {
  const first = await buffersOfOneRead();
  const [failed] = await buffersOfOneRead(true);
  expect(first.includes(failed)).toBe(true);
  expect((await buffersOfOneRead()).includes(failed)).toBe(false);
});
