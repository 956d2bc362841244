import { createHook } from "node:async_hooks";
import { compress } from "@x/codec";
import { collect, Seeded } from "@x/harness";
import { expect, it } from "vitest";
import { withFile } from "../../test/reading";

it("starts a thread before the first bytes of a large read, but none for its first lines", async () => {
  const packed = await compress(new Seeded().text(30_000), { format: "bgzf", threads: 1 });
  const large = Buffer.concat(Array(Math.ceil(9e6 / packed.length)).fill(packed));
  let started = 0;
  const hook = createHook({ init: (_, type) => void (type === "WORKER" && started++) }).enable();
  await withFile(
    large,
    async (file) => {
      expect(await collect(file.lines({ limit: 3 }))).toHaveLength(3);
      expect(started).toBe(0);
      for await (const _ of file.bytes()) break;
      expect(started).toBe(1);
    },
    { threads: 2 },
  ).finally(() => hook.disable());
});
