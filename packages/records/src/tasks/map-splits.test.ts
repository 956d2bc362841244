import { execFile } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { memorySink } from "@x/channel";
import { collect, scratch } from "@x/harness";
import { serveBytes } from "@x/harness/http-server";
import { describe, expect, it } from "vitest";
import { indexFile, mapSplits, streamSplits } from "../index";

const folder = scratch();
const LINES = Array.from({ length: 5000 }, (_, i) => `line ${i} é`);
const TEXT = Buffer.from(`${LINES.join("\n")}\n`);
const plain = folder.save("plain.txt", TEXT);
let modules = 0;
const task = (body, head = "") =>
  folder.save(
    `task ${modules++}#.mjs`,
    `import fs from "node:fs"; ${head}\nexport default async (file, split, args) => { ${body} };`,
  );
const READ = "const all = []; for await (const line of file.lines({ split })) all.push(line); return all;";
const lines = task(READ);
const SPIN = "for (;;) fs.writeFileSync(args, String(Math.random()));";
const failureOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

async function expectStill(file) {
  const before = readFileSync(file, "utf8");
  await sleep(50);
  expect(readFileSync(file, "utf8")).toBe(before);
}

describe("warnings", () => {
  async function warningsOf(location, body, options = {}) {
    const warnings = [];
    await mapSplits(location, task(body), {
      count: 4,
      threads: 2,
      onWarning: (it) => warnings.push(it),
      ...options,
    });
    return warnings;
  }

  it.each([
    "return file.count();",
    "for await (const _ of file.lines({ limit: 1e9 }));",
    "for await (const _ of file.bytes());",
    "return file.countMatches('line');",
  ])("say once that a task forgot its split: %s", async (body) =>
    expect(await warningsOf(plain, body)).toEqual([expect.stringContaining("pass { split }")]),
  );

  it("spare a task that only looks at the start, or has the only split", async () => {
    const peek =
      "for await (const _ of file.lines()) break; await file.count({ limit: 1 }); await file.tail(1);";
    expect(await warningsOf(plain, `${peek} ${READ}`)).toEqual([]);
    expect(await warningsOf(plain, "return file.count();", { count: 1 })).toEqual([]);
  });

  it("about the file come once from all threads", async () =>
    expect(await warningsOf(folder.save("plain.gz", TEXT), READ)).toEqual([
      expect.stringContaining("named as gzip"),
    ]));
});

describe("results", () => {
  it("come in split order although the first split ends last, with progress", async () => {
    const last = folder.path("last");
    const slow = task(`if (split.end === file.size) fs.writeFileSync(args, "");
      while (split.start === 0 && !fs.existsSync(args)) await new Promise((go) => setTimeout(go, 5)); ${READ}`);
    const seen = [];
    const results = await mapSplits(plain, slow, {
      count: 7,
      threads: 2,
      args: last,
      onProgress: (p) => seen.push(p),
    });
    expect([results.length, results.flat()]).toEqual([7, LINES]);
    expect(seen.map(({ done }) => done)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(seen[6]).toEqual({ done: 7, count: 7, stored: TEXT.length, total: TEXT.length });
  });

  it("are cloned, and each split has its own args but its thread's one file", async () => {
    const keep = task(
      "files.add(file); args.set('files', files.size).set('n', args.get('n') + 1n); return args;",
      "const files = new Set();",
    );
    const expected = new Map([
      ["n", 2n],
      ["files", 1],
    ]);
    expect(await mapSplits(plain, keep, { count: 3, threads: 1, args: new Map([["n", 1n]]) })).toEqual([
      expected,
      expected,
      expected,
    ]);
  });

  it.each([
    ["bytes", () => TEXT, LINES],
    ["a Blob", () => new Blob([TEXT]), LINES],
    ["a file URL", () => pathToFileURL(plain), LINES],
    ["an empty file", () => new Uint8Array(0), []],
  ])("come from %s", async (_, location, expected) => {
    expect((await mapSplits(location(), lines, { threads: 1, count: 3 })).flat()).toEqual(expected);
  });

  it("are streamed no more than two splits a thread ahead, until the loop is left", async () => {
    const log = folder.save("started", "");
    const results = streamSplits(plain, task("fs.appendFileSync(args, '.'); return split.start;"), {
      count: 50,
      threads: 1,
      args: log,
    });
    expect((await results.next()).value).toBe(0);
    await expect.poll(() => readFileSync(log, "utf8"), { timeout: 60_000 }).toBe("...");
    await expectStill(log);
    await results.return();
    expect(readFileSync(log, "utf8")).toBe("...");
    expect((await collect(streamSplits(plain, lines, { size: 9000, threads: 2 }))).flat()).toEqual(LINES);
  });
});

describe("options for opening", () => {
  it("reach the threads: headers and the format", async () => {
    const packed = gzipSync(TEXT);
    await using server = await serveBytes(
      packed,
      ({ headers }) => headers["x-key"] !== "k" && { status: 403 },
    );
    const options = { headers: new Headers({ "x-key": "k" }), format: "plain", threads: 1, count: 1 };
    expect(await mapSplits(new URL(server.url), task("return file.format;"), options)).toEqual(["plain"]);
  });

  it("reach the threads: the index", async () => {
    const [packed, output] = [gzipSync(TEXT), memorySink()];
    await indexFile(packed, { output });
    const records = task("return (await file.info({ scan: false })).index.records;");
    expect(await mapSplits(packed, records, { index: output.bytes(), threads: 1, count: 1 })).toEqual([5000]);
  });

  it("reach the threads: S3 keys from a function", async () => {
    await using server = await serveBytes(TEXT);
    let calls = 0;
    const credentials = async () => ({ accessKeyId: `KEY${++calls}`, secretAccessKey: "secret" });
    const s3 = { endpoint: new URL(server.origin), region: "us-east-1", credentials };
    expect((await mapSplits(new URL("s3://bucket/a%20b"), lines, { s3, threads: 1 })).flat()).toEqual(LINES);
    expect(server.requests.at(-1)).toMatchObject({
      url: "/bucket/a%20b",
      headers: { authorization: expect.stringContaining("KEY2") },
    });
  });
});

describe("a failure", () => {
  it("keeps the task's message, code, stack and cause, names the split, and stops the rest", async () => {
    const beat = folder.path("beat");
    const throws = task(`if (split.start === 0) ${SPIN}
      while (!fs.existsSync(args)) await new Promise((go) => setTimeout(go, 5));
      throw Object.assign(new RangeError("bad $& row", { cause: new Error("why") }), { code: "E_ROW" });`);
    const error = await failureOf(mapSplits(plain, throws, { count: 2, threads: 2, args: beat }));
    expect(error).toBeInstanceOf(RangeError);
    expect(error).toMatchObject({
      code: "E_ROW",
      part: 2,
      split: { end: TEXT.length },
      cause: { message: "why" },
    });
    expect(error.message).toMatch(/^bad \$& row \(in split 2 of 2, stored bytes \d+-\d+\)$/);
    expect(error.stack).toContain(error.message);
    expect(error.stack).toContain(pathToFileURL(throws).href);
    await expectStill(beat);
  });

  it.each([
    ["a thread that exits", task("process.exit(0);"), /exited with status 0 \(in split 1 of 1/],
    [
      "an error outside the task's promise",
      task("setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});"),
      /late \(in split 1/,
    ],
    ["a result that can't be cloned", task("return () => {};"), /result can't be cloned.*in split 1/],
    ["a thrown string", task("throw 'plain words';"), /^plain words \(in split 1/],
    ["a missing module", folder.path("none.mjs"), /none\.mjs is not found/],
    ["a module with a missing import", task("", "import './gone.mjs';"), /gone\.mjs/],
    ["a module without a task", folder.save("empty.mjs", "export const x = 1;"), /default export/],
    ["a function for a module", () => 1, /path or URL of a module/],
  ])("is clear for %s", async (_, module, message) => {
    await expect(mapSplits(plain, module, { count: 1 })).rejects.toThrow(message);
  });

  it.each([
    [plain, { threads: 0 }, /threads must be/],
    [plain, { count: 0 }, /count must be/],
    [plain, { count: 1, size: 1 }, /not both/],
    [plain, { args: () => 1 }, /args.*cloned/],
    [plain, { fetch }, /option fetch/],
    ["-", {}, /stream or a source/],
    [Readable.from([]), {}, /stream or a source/],
    [folder.path("none"), {}, /ENOENT|no such file/],
  ])("is clear for wrong arguments (%#)", async (location, options, message) => {
    await expect(mapSplits(location, lines, options)).rejects.toThrow(message);
  });

  it("in the data comes after the results before it", async () => {
    const cut = gzipSync(TEXT, { level: 0 }).subarray(0, -100);
    const results = [];
    const read = async () => {
      for await (const result of streamSplits(Buffer.concat([gzipSync(TEXT), cut]), lines, {
        count: 40,
        threads: 1,
      }))
        results.push(result);
    };
    expect(await failureOf(read())).toMatchObject({ code: "ERR_TRUNCATED", part: results.length + 1 });
    expect(results.length).toBeGreaterThan(0);
  });

  it("by abort ends a task that never yields", async () => {
    const [beat, stop] = [folder.path("abort-beat"), new AbortController()];
    const failure = failureOf(mapSplits(plain, task(SPIN), { count: 1, args: beat, signal: stop.signal }));
    await expect.poll(() => existsSync(beat), { timeout: 60_000 }).toBe(true);
    stop.abort("enough");
    expect(await failure).toBe("enough");
    await expectStill(beat);
  });
});

describe("a program that uses the built package", () => {
  const cwd = fileURLToPath(new URL("../..", import.meta.url));
  const node = async (...args) => (await promisify(execFile)(process.execPath, args, { cwd })).stdout;
  const printing = folder.save(
    "printing.cjs",
    "exports.default = (file, split) => { for (const n of [1, 2, 3]) console.log(n); return file.count({ split }); };",
  );
  const call = (name, module) =>
    `${name}(${JSON.stringify(plain)}, ${JSON.stringify(module)}, { threads: 1 })`;

  it("may be a module given as a string, and loses nothing that a task prints", async () => {
    const source = `import { mapSplits } from "@x/records"; console.log(await ${call("mapSplits", pathToFileURL(printing))});`;
    expect(await node("--input-type=module", "-e", source)).toBe("1\n2\n3\n[ 5000 ]\n");
  });

  it("may be CommonJS, and ends although it leaves a stream unfinished", async () => {
    const source = `require("@x/records").${call("streamSplits", path.relative(cwd, printing))}.next().then(({ value }) => console.log(value));`;
    expect(await node("-e", source)).toBe("1\n2\n3\n5000\n");
  });
});
