// A file without an index picks up checkpoints and marks as reads pass. They must save work, and change nothing.
import { collect, describeWith, expectBytes, Seeded } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { packers } from "@x/harness/packers";
import { describe, expect, it } from "vitest";
import { open } from "../src/index";

const lines = Buffer.from(new Seeded(8).bytes(9_000_000))
  .toString("base64")
  .match(/.{1,70}/g);
const text = Buffer.from(`${lines.join("\n")}\n`);
const inParts = (format) =>
  Buffer.concat(
    Array.from({ length: 24 }, (_, i) => packers[format](text.subarray(i * 2 ** 19, (i + 1) * 2 ** 19))),
  );

const PACKED = {
  "one gzip member": () => packers.gzip(text),
  "many gzip members": () => inParts("gzip"),
  "many zstd frames": () => inParts("zstd"),
  BGZF: () => packers.bgzf(text),
};

describeWith(["gzip", "bgzip", "zstd"], "after a read of the whole file", () => {
  describe.each(Object.keys(PACKED))("of %s", (kind) => {
    it.each([1, 2])("later reads start near their place, on %d threads", async (threads) => {
      const source = awkwardSource(PACKED[kind]());
      await using file = await open(source, { threads });
      for await (const _ of file.batches());
      async function near(read) {
        source.reads.length = 0;
        const result = await read();
        const early = source.reads.filter(({ start }) => start > 2 ** 20 && start < source.size / 2);
        expect(early, String(read)).toEqual([]);
        return result;
      }

      const [start, into] = [text.length - 2_345_678, new Uint8Array(999)];
      await near(() => file.readAt(into, start));
      expectBytes(into, text.subarray(start, start + 999));
      const range = await near(() => collect(file.bytes({ range: { start, end: start + 2e6 } })));
      expectBytes(Buffer.concat(range), text.subarray(start, start + 2e6));
      const skip = lines.length - 20_000;
      expect(await near(() => collect(file.lines({ skip, limit: 2 })))).toEqual(lines.slice(skip, skip + 2));
      expect(await near(() => file.tail(2))).toEqual(lines.slice(-2));

      const split = { part: 5, of: 6 };
      await using fresh = await open(awkwardSource(PACKED[kind]()), { threads });
      expect(await file.count({ split })).toBe(await fresh.count({ split }));
    });
  });
});
