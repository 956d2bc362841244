import { execFile } from "node:child_process";
import fs from "node:fs";
import { writeFile } from "node:fs/promises";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expectBytes, Seeded, scratch } from "@x/harness";
import { awkwardSource } from "@x/harness/misbehaving";
import { expect, it, onTestFinished, vi } from "vitest";
import { cached, diskStore } from "./index";

vi.mock("node:fs/promises", { spy: true });

const temporary = scratch();
const bytes = new Seeded().bytes(9500);
let folders = 0;
const newFolder = () => temporary.path(`${folders++}/cache`);
const filesIn = (folder) => fs.readdirSync(folder).map((name) => path.join(folder, name));
const sizeOf = (folder) => filesIn(folder).reduce((sum, file) => sum + fs.statSync(file).size, 0);

/** Reads `bytes` through a new cache over the folder, and returns how many it fetched. */
async function fetched(folder, options) {
  const inner = { ...awkwardSource(bytes), identity: { key: "https://example.org/data", version: "1" } };
  const source = cached(inner, { pageSize: 1000, store: diskStore(folder, options) });
  const into = new Uint8Array(bytes.length);
  await source.readAt(into, 0);
  await source.close();
  expectBytes(into, bytes);
  return source.stats.itemsLoaded;
}

it("serves a second run, from files that only their owner can read and whose names tell nothing", async () => {
  const folder = newFolder();
  expect([await fetched(folder), await fetched(folder)]).toEqual([9500, 0]);
  expect(fs.statSync(folder).mode & 0o777).toBe(0o700);
  for (const file of filesIn(folder)) {
    expect(path.basename(file)).toMatch(/^[0-9a-f]{64}\.xiop$/);
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  }
});

const flipped = (at) => (file) => file.map((byte, i) => (i === at ? byte ^ 1 : byte));

it.each([
  ["a changed version", flipped(4)],
  ["a changed checksum", flipped(20)],
  ["a changed byte", flipped(500)],
  ["a lost end", (file) => file.subarray(0, -1)],
  ["nothing in it", () => ""],
  ["another page in it", (_, other) => other],
])("loads a page with %s again, and mends it", async (_, damage) => {
  const folder = newFolder();
  await fetched(folder);
  const [file, other] = filesIn(folder).filter((name) => fs.statSync(name).size > 1000);
  fs.writeFileSync(file, damage(fs.readFileSync(file), fs.readFileSync(other)));
  expect([await fetched(folder), await fetched(folder)]).toEqual([1000, 0]);
});

it("trusts no page of another user", async () => {
  const folder = newFolder();
  await fetched(folder);
  const user = vi.spyOn(process, "geteuid").mockReturnValue(fs.statSync(folder).uid + 1);
  onTestFinished(() => user.mockRestore());
  expect(await fetched(folder)).toBe(9500);
});

it("loses only the caching to a full disk, or to a folder that can't be made", async () => {
  const folder = newFolder();
  vi.mocked(writeFile).mockImplementation(async (file) => {
    fs.writeFileSync(file, "part");
    throw Object.assign(new Error("No space left on device"), { code: "ENOSPC" });
  });
  onTestFinished(() => vi.mocked(writeFile).mockRestore());
  expect([await fetched(folder), filesIn(folder)]).toEqual([9500, []]);
  expect(await fetched(temporary.save("a file", ""))).toBe(9500);
});

it("stays within maxBytes when many pages come at once", async () => {
  const folder = newFolder();
  await fetched(folder, { maxBytes: 4000 });
  expect(sizeOf(folder)).toBeGreaterThan(0);
  expect(sizeOf(folder)).toBeLessThanOrEqual(4000);
});

it("removes the page that was used longest ago, and no file but its own", async () => {
  const folder = newFolder();
  const store = diskStore(folder, { maxBytes: 3500 });
  const page = bytes.subarray(0, 1000);
  for (const key of ["a", "b", "c"]) await store.set(key, page);
  fs.writeFileSync(path.join(folder, "notes.xiop"), bytes);
  for (const file of filesIn(folder)) fs.utimesSync(file, 1, 1);
  await Promise.all([store.get("a"), store.get("c")]);
  await store.set("d", page);
  const lengths = await Promise.all(["a", "b", "c", "d"].map(async (key) => (await store.get(key))?.length));
  expect(lengths).toEqual([1000, undefined, 1000, 1000]);
  expect(fs.existsSync(path.join(folder, "notes.xiop"))).toBe(true);
});

it("lets two processes write, read and sweep one folder", async () => {
  const folder = newFolder();
  const program = `
    import { diskStore } from "@x/slice-cache";
    const store = diskStore(process.argv[1], { maxBytes: 400_000 });
    let found = 0;
    for (let turn = 0; turn < 200; turn++) {
      const n = (turn * 7) % 10;
      const page = Buffer.alloc(50_000, n);
      await store.set(String(n), page).catch(() => {});
      const kept = await store.get(String(n));
      if (kept && !page.equals(kept)) throw new Error("Wrong page");
      if (kept) found++;
    }
    console.log(found);`;
  const cwd = fileURLToPath(new URL("..", import.meta.url));
  const run = () =>
    promisify(execFile)(process.execPath, ["--input-type=module", "-e", program, folder], { cwd });
  for (const { stdout } of await Promise.all([run(), run()])) expect(Number(stdout)).toBeGreaterThan(100);
  expect(sizeOf(folder)).toBeLessThanOrEqual(400_000 + 50_040);
});

it("reads the pages of format version 1, and writes bytes the same way", async () => {
  const fixture = fileURLToPath(new URL("store/fixtures/v1", import.meta.url));
  const [copy, fresh] = [newFolder(), newFolder()];
  fs.cpSync(fixture, copy, { recursive: true });
  const store = diskStore(copy);
  expect([...(await store.get("bytes"))]).toEqual([1, 2, 3]);
  expect(await store.get("floats")).toEqual(Float64Array.of(0.5, -1));
  expect(await store.get("rows")).toEqual([{ id: 1n, at: new Date(0) }, null]);
  await diskStore(fresh).set("bytes", Uint8Array.of(1, 2, 3));
  const [name] = fs.readdirSync(fresh);
  expectBytes(fs.readFileSync(path.join(fresh, name)), fs.readFileSync(path.join(fixture, name)));
});

it("refuses an empty path and a wrong limit", () => {
  expect(() => diskStore("")).toThrow(TypeError);
  expect(() => diskStore("cache", { maxBytes: -1 })).toThrow(RangeError);
});
