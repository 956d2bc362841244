// Every record exactly once, in the record formats whose boundaries are guessed or scanned for.
import { readFileSync } from "node:fs";
import { memorySink } from "@x/channel";
import { collect, describeWith, expectBytes, Seeded } from "@x/harness";
import { serveBytes } from "@x/harness/http-server";
import { JSON_LAYOUTS, randomObjects } from "@x/harness/json-values";
import { packers, packInParts } from "@x/harness/packers";
import { randomFields, writeRow } from "@x/harness/tables";
import { describe, expect, it } from "vitest";
import { indexFile } from "../src/index";
import { expectLines, linesBySplit, splitsAt, untilError, withFile } from "./reading";

const random = new Seeded();
const CSV = { recordFormat: "csv" };
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function jsonKind({ write, indent, path }) {
  return (count) => {
    const records = randomObjects(random, count).map((value) => JSON.stringify(value, null, indent));
    return { records, text: write(records), options: { recordFormat: "json", path } };
  };
}

/** Each makes a file of so many records. */
const KINDS = {
  CSV(count) {
    const records = times(count, (i) =>
      writeRow([`${i}`, ...randomFields(random, 3)], { separator: ",", quote: '"' }, random),
    );
    const text = `\ufeffid,"a\nb",c,d\r\n${records.map((row) => row + random.pick(["\n", "\r\n", "\n\n"])).join("")}`;
    return { records, text, options: CSV };
  },
  "CSV under a long header"(count) {
    const records = times(count, (i) => `${i},a pipe of ${random.below(99)}"`);
    return {
      records,
      text: `${'#"a,b\n'.repeat(count * 2)}a,b\n${records.join("\n")}`,
      options: { ...CSV, comment: "#" },
    };
  },
  "JSON lines": jsonKind(JSON_LAYOUTS["a value a line"]),
  "pretty JSON": jsonKind(JSON_LAYOUTS["pretty values"]),
  "a JSON array": jsonKind(JSON_LAYOUTS["an indented array"]),
  "JSON under keys": jsonKind(JSON_LAYOUTS["an array under keys"]),
  FASTQ(count) {
    const records = times(
      count,
      (i) => `@${i}\n${"A".repeat(i % 20)}\n+\n${random.pick(["@", "+"]).repeat(i % 20)}`,
    );
    return { records, text: `${records.join("\n")}\n`, options: { recordFormat: "fastq" } };
  },
  "log entries"(count) {
    const records = times(count, (i) => `${i} failed${"\n  at 7".repeat(random.below(4))}`);
    return { records, text: `${records.join("\n")}\n`, options: { recordStart: /^\d/ } };
  },
};

const overSplits = async (splits, read) => {
  const parts = [];
  for (const split of splits) parts.push(await read(split));
  return parts.flat();
};

describe.each(Object.entries(KINDS))("%s", (_, make) => {
  it("has each record once with a split at every byte of a small file", async () => {
    const { records, text, options } = make(5);
    const bytes = Buffer.from(text);
    expect((await linesBySplit(bytes, bytes.length, options)).flat()).toEqual(records);
  });

  const { records, text, options } = make(10_000);
  const bytes = Buffer.from(text);

  it.each([false, true])(
    "has each record and byte once with cuts at every byte far from the start (exact: %s)",
    async (exactSplits) => {
      const cuts = [...times(40, (i) => bytes.length - 3000 + i), ...times(50, (i) => bytes.length - 50 + i)];
      await withFile(bytes, async (file) => {
        const splits = await splitsAt(file, cuts);
        expectLines(
          await overSplits(splits, (split) => collect(file.lines({ ...options, exactSplits, split }))),
          records,
        );
        const parts = await overSplits(splits.reverse(), async (split) => [
          await collect(file.bytes({ ...options, exactSplits, split })),
        ]);
        expectBytes(Buffer.concat(parts.reverse().flat()), bytes);
      });
    },
  );

  describeWith(["bgzip", "bzip2", "zstd"], "in any compression", () => {
    it.each(["gzip", random.pick(["bgzf", "bzip2", "zstd"])])("is read by record in %s", async (format) => {
      const stored = packInParts(bytes, 120_000, packers[format], random);
      expectLines((await linesBySplit(stored, 7, options)).flat(), records);
      await withFile(stored, async (file) => {
        const splits = await file.splits({ count: 4 });
        const counts = await Promise.all(
          splits.map((split) => file.count({ ...options, split, exactSplits: true })),
        );
        expect(counts.reduce((a, b) => a + b)).toBe(records.length);
        expect(await file.tail(3, options)).toEqual(records.slice(-3));
        expect(await collect(file.lines({ ...options, skip: 9000, limit: 2 }))).toEqual(
          records.slice(9000, 9002),
        );
        expect(await collect(file.grep("777", options))).toEqual(
          records.filter((record) => record.includes("777")),
        );
      });
    });
  });
});

describeWith(["bgzip", "bzip2", "zstd", "xz", "lz4"], "splits that are smaller than blocks", () => {
  it.each(Object.keys(packers))("hold each record once in %s", async (format) => {
    for (const kind of ["CSV", "JSON under keys"]) {
      const { records, text, options } = KINDS[kind](4000);
      const stored = packInParts(Buffer.from(text), 40_000, packers[format], random);
      expectLines((await linesBySplit(stored, 29, options)).flat(), records);
    }
  });
});

describe.each(["CSV", "JSON under keys"])("an index of %s", (kind) => {
  const { records, text, options } = KINDS[kind](90_000);
  const bytes = Buffer.from(text);

  it("counts its records, and spares a split, skip and tail the way from the start", async () => {
    const sink = memorySink();
    await indexFile(bytes, { ...options, output: sink });
    const server = await serveBytes(bytes);
    const opening = { index: sink.bytes() };
    try {
      expectLines(
        (await linesBySplit(server.url, 3, { ...options, exactSplits: true }, opening)).flat(),
        records,
      );
    } finally {
      await server.close();
    }
    let lowest = Number.POSITIVE_INFINITY;
    const readAt = async (into, position) => {
      // The head and the samples of the fingerprint aside.
      if (position > 2 ** 19 && into.length > 4096) lowest = Math.min(lowest, position);
      return bytes.copy(into, 0, Math.min(position, bytes.length));
    };
    const read = async (file) => {
      expect((await file.info(options)).index.records).toBe(records.length);
      expect((await file.info()).index.records).toBeUndefined();
      await file.header(options);
      lowest = Number.POSITIVE_INFINITY;
      expect(await file.tail(2, options)).toEqual(records.slice(-2));
      expect(await collect(file.lines({ ...options, skip: records.length - 1 }))).toEqual(records.slice(-1));
      expect(await collect(file.lines({ ...options, skip: records.length }))).toEqual([]);
      const last = await collect(file.lines({ ...options, split: { part: 99, of: 99 }, exactSplits: true }));
      expect(last).toEqual(records.slice(-last.length));
      expect(lowest).toBeGreaterThan(bytes.length - 3 * 2 ** 20);
    };
    await withFile({ size: bytes.length, readAt, close: async () => {} }, read, opening);
  });
});

describe("a quoted field of 3 MB that looks like rows", () => {
  const records = [...times(9000, (i) => `${i},plain`), `9,"${"1,a\n".repeat(750_000)}"`, "10,b", "11,c"];
  const bytes = Buffer.from(`id,text\n${records.join("\n")}\n`);

  it("fails the split before a wrong guess, and no exact split", async () => {
    await expect(linesBySplit(bytes, 5, CSV)).rejects.toMatchObject({
      code: "ERR_AMBIGUOUS_SPLIT",
      message: expect.stringContaining("exactSplits"),
    });
    expectLines((await linesBySplit(bytes, 5, { ...CSV, exactSplits: true })).flat(), records);
  });

  it("never misleads tail", async () => {
    const last = [`1,"${"1,a\n".repeat(1_000_000)}1,a"`, "2,b"];
    expectLines(
      await withFile(Buffer.from(`id,text\n${last.join("\n")}`), (file) => file.tail(2, CSV)),
      last,
    );
    expectLines(await withFile(bytes, (file) => file.tail(4, CSV)), records.slice(-4));
  });
});

it.each([
  ["JSON lines", (text) => text.replace(/^({"id":5000,.*).$/m, "$1")],
  ["a JSON array", (text) => text.slice(0, -1)],
  ["CSV", (text) => `${text}1,"2\n3,4\n`],
  ["FASTQ", (text) => text.slice(0, -3)],
])("damage in %s fails a split, and what the others give is true", async (kind, damage) => {
  const { records, text, options } = KINDS[kind](9000);
  const all = new Set(records);
  await withFile(Buffer.from(damage(text)), async (file) => {
    for (const count of [2, 23]) {
      const results = await overSplits(await file.splits({ count }), (split) =>
        untilError(file.lines({ ...options, split })),
      );
      expect(results.some(({ error }) => /^ERR_(INVALID_RECORD|TRUNCATED)$/.test(error?.code))).toBe(true);
      expect(results.flatMap(({ items }) => items).filter((record) => !all.has(record))).toEqual([]);
    }
  });
});

it("guesses the boundaries that every release must", async () => {
  const folder = new URL("../fixtures/guesses-v1/", import.meta.url);
  const cases = JSON.parse(readFileSync(new URL("answers.json", folder), "utf8"));
  expect(cases.length).toBeGreaterThan(0);
  for (const { file: name, options, cuts, boundaries } of cases) {
    const bytes = await withFile(readFileSync(new URL(name, folder)), async (file) =>
      Buffer.concat(await collect(file.bytes())),
    );
    await withFile(bytes, async (file) => {
      let end = 0;
      const ends = await overSplits(await splitsAt(file, cuts), async (split) => {
        for await (const { length } of file.bytes({ ...options, split })) end += length;
        return end;
      });
      expect(ends.slice(0, -1), name).toEqual(boundaries);
    });
  }
});
