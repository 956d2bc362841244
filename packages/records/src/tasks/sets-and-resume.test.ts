import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { collect, scratch } from "@x/harness";
import { describe, expect, it } from "vitest";
import { folders, withSet } from "../../test/sets";
import { mapSplits, streamSplits } from "../index";
import { planSplits } from "./plan";
import { cutsAround } from "./plan-set";

const files = scratch();
const folderOf = folders();
const IDS = Array.from({ length: 60 }, (_, i) => `${100 + i}`);
const tables = () =>
  folderOf(
    Object.fromEntries(IDS.map((id) => [`${id}.csv.gz`, gzipSync(`id,note\n${id},"a\nb"\n`, { level: 0 })])),
  );
let count = 0;
const task = (body) =>
  files.save(
    `task${++count}.mjs`,
    `import fs from "node:fs";\nexport default async (set, split, args) => { ${body} };`,
  );
const READ = "const ids = []; for await (const { id } of set.rows({ split })) ids.push(id); return ids;";

describe("a task over a set", () => {
  it("runs as over a file, with many files in a split", async () => {
    const [folder, module] = [tables(), task(READ)];
    const results = await mapSplits(folder, module, { threads: 2 });
    expect([results.flat(), results.length]).toEqual([IDS, 2]);
    const locations = [`${folder}/10*`, new Blob(["id\n7\n"])];
    expect(
      (await collect(streamSplits(locations, module, { threads: 1, exclude: "10[1-8]*" }))).flat(),
    ).toEqual(["100", "109", "7"]);
  });

  it("knows the names of Files", async () => {
    const names = task("for await (const { name } of set.files({ split })) return name;");
    expect(await mapSplits([new File(["1"], "a.jsonl")], names)).toEqual(["a.jsonl"]);
  });

  it("runs over one table whose fields hold line ends", async () => {
    const table = `id,note\n${IDS.map((id) => `${id},"${"1,2\n".repeat(3000)}"\n`).join("")}`;
    expect(
      (await mapSplits(files.save("one.csv", table), task(READ), { count: 7, threads: 1 })).flat(),
    ).toEqual(IDS);
  });

  it("is warned if it forgets its split, and names a file that fails", async () => {
    const [folder, warnings] = [tables(), []];
    await mapSplits(folder, task("return set.count();"), {
      count: 2,
      threads: 1,
      onWarning: (text) => warnings.push(text),
    });
    expect(warnings).toEqual([expect.stringContaining("{ split }")]);
    const file = path.join(folder, "159.csv.gz");
    writeFileSync(file, readFileSync(file).subarray(0, -3));
    await expect(mapSplits(folder, task(READ), { count: 2, threads: 1 })).rejects.toMatchObject({
      code: "ERR_TRUNCATED",
      fileName: file,
      part: 2,
    });
  });

  it("by default cuts a large file only if a split can jump into it", async () => {
    const large = Buffer.alloc(34e6, "line\n");
    const folder = folderOf({ "a.gz": gzipSync(large, { level: 0 }), "b.txt": large });
    const { splits } = await withSet(folder, (set) => planSplits(set, {}, 4));
    const parts = splits.flatMap((split) => split.files.map((file) => file.path));
    expect(parts.filter((name) => name === "a.gz")).toHaveLength(1);
    expect(parts.filter((name) => name === "b.txt").length).toBeGreaterThan(4);
    expect(cutsAround([2, 4, 6, 8, 10], [{ start: 2, end: 7 }])).toEqual([2, 7, 8, 10]);
  });
});

describe("resume", () => {
  const STOPS = `if (fs.existsSync(args.stop) && split.start > 0) throw new Error("stopped");
    fs.appendFileSync(args.log, "."); return new Map([[split.start, await set.count({ split })]]);`;
  const total = (results) => results.reduce((sum, map) => sum + [...map.values()][0], 0);

  it.each([
    ["a set", () => tables()],
    ["a file", () => files.save("plain", "line\n".repeat(180))],
  ])("runs only the rest of %s, and then nothing", async (_, make) => {
    const [location, module, resume] = [make(), task(STOPS), files.path(`kept${count}`)];
    const args = { stop: files.save(`stop${count}`, ""), log: files.path(`log${count}`) };
    const done = [];
    const run = () =>
      mapSplits(location, module, {
        count: 4,
        threads: 1,
        args,
        resume,
        onProgress: (progress) => done.push(progress.done),
      });
    await expect(run()).rejects.toThrow(/stopped/);
    expect(readdirSync(resume).sort()).toEqual(["1.result", "run.json"]);
    rmSync(args.stop);
    expect([total(await run()), total(await run())]).toEqual([180, 180]);
    expect(readFileSync(args.log, "utf8")).toBe("....");
    expect(done).toEqual([1, 1, 2, 3, 4, 1, 2, 3, 4]);
  });

  it("tells sets apart whose names, sizes and versions are the same", async () => {
    const [module, resume] = [task("return set.count({ split });"), files.path("same")];
    const run = (text) => mapSplits([Buffer.from(text)], module, { threads: 1, resume });
    expect([await run("a\nb\n"), await run("a\nb\n")]).toEqual([[2], [2]]);
    await expect(run("abc\n")).rejects.toMatchObject({ code: "ERR_SOURCE_CHANGED" });
  });

  it("keeps to the first default plan on other threads, and says what else differs", async () => {
    const [folder, module, resume] = [tables(), task(READ), files.path("kept")];
    const run = (options = {}, own = module) =>
      mapSplits(folder, own, { threads: 1, args: { n: 1 }, resume, ...options });
    expect(await run({ threads: 2 })).toEqual(await run({ threads: 5 }));
    await expect(run({ args: { n: 2 } })).rejects.toThrow(/args differ/);
    await expect(run({ count: 2 })).rejects.toThrow(/plan differs \(count was not given, and is 2\)/);
    await expect(run({ trailing: "ignore" })).rejects.toThrow(/trailing was not given/);
    await expect(run({}, task(`${READ} `))).rejects.toThrow(/the task differs/);
    writeFileSync(path.join(resume, "2.result"), readFileSync(path.join(resume, "1.result")));
    await expect(run()).rejects.toMatchObject({
      code: "ERR_CORRUPT",
      message: expect.stringContaining("2.result"),
    });
    writeFileSync(path.join(folder, "new.csv"), "");
    await expect(run()).rejects.toMatchObject({
      code: "ERR_SOURCE_CHANGED",
      message: expect.stringContaining("new.csv is new"),
    });
    expect(existsSync(path.join(resume, "1.result"))).toBe(true);
  });
});
