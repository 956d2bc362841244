import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { scratch, tool } from "@x/harness";
import { describeSinkContract } from "@x/harness/contracts";
import { beforeEach, expect, it, onTestFinished, vi } from "vitest";
import { fileSink } from "../index";

const files = scratch();
const target = files.path("out");
const listing = () => fs.readdirSync(files.folder).sort();
const content = () => fs.readFileSync(target, "utf8");

async function started(options, path = target) {
  const sink = await fileSink(path, options);
  await sink.write(Buffer.from("new"));
  return sink;
}

function failing(method, code) {
  const spy = vi.spyOn(fs, method).mockImplementationOnce(() => {
    throw Object.assign(new Error(code), { code });
  });
  onTestFinished(() => spy.mockRestore());
}

beforeEach(() => {
  for (const name of listing()) fs.rmSync(files.path(name));
});

describeSinkContract("a file", async () => ({
  sink: await fileSink(target),
  written: () => fs.readFileSync(target),
}));

it("appears only when it is closed, with or without hard links", async () => {
  for (const hasLinks of [true, false]) {
    fs.rmSync(target, { force: true });
    const sink = await started();
    expect(listing()).not.toContain("out");
    if (!hasLinks) failing("linkSync", "EPERM");
    await sink.close();
    expect([listing(), content()]).toEqual([["out"], "new"]);
  }
});

it("keeps the order of writes that are not awaited", async () => {
  const sink = await fileSink(target);
  const parts = Array.from({ length: 200 }, (_, i) => `${i},`);
  for (const part of parts) void sink.write(Buffer.from(part));
  await sink.close();
  expect(content()).toBe(parts.join(""));
});

it("refuses a file that is there, or that appears meanwhile", async () => {
  const sink = await started();
  files.save("out", "old");
  await expect(fileSink(target)).rejects.toMatchObject({ code: "EEXIST" });
  await expect(sink.close()).rejects.toMatchObject({ code: "EEXIST" });
  expect([listing(), content()]).toEqual([["out"], "old"]);
});

it("overwrites through a link, and keeps the permissions", async () => {
  fs.chmodSync(files.save("out", "old"), 0o640);
  fs.symlinkSync(target, files.path("link"));
  const sink = await started({ overwrite: true }, files.path("link"));
  expect(content()).toBe("old");
  await sink.close();
  expect([content(), fs.statSync(target).mode & 0o777]).toEqual(["new", 0o640]);
});

it("is gone before abort returns, also during a write or a close", async () => {
  for (const busy of [(sink) => sink.write(new Uint8Array(1e6)), (sink) => sink.close()]) {
    const sink = await started();
    const interrupted = expect(busy(sink)).rejects.toThrow();
    const aborting = sink.abort();
    expect(listing()).toEqual([]);
    await Promise.all([aborting, interrupted]);
    expect(listing()).toEqual([]);
  }
});

it("is discarded when its scope is left without close", async () => {
  {
    await using _ = await started();
  }
  expect(listing()).toEqual([]);
});

it("never completes a file of which a write failed", async () => {
  files.save("out", "old");
  const sink = await started({ overwrite: true });
  failing("write", "ENOSPC");
  await expect(sink.write(Buffer.from("more"))).rejects.toMatchObject({ code: "ENOSPC" });
  await expect(sink.close()).rejects.toMatchObject({ code: "ENOSPC" });
  expect([listing(), content()]).toEqual([["out"], "old"]);
});

it("names the user's path for a missing folder or a directory", async () => {
  await expect(fileSink(files.path("missing/out"))).rejects.toThrow(/ENOENT.*missing\/out/);
  await expect(fileSink(files.folder, { overwrite: true })).rejects.toMatchObject({ code: "EISDIR" });
});

it.runIf(process.platform === "linux")("writes into a named pipe, and does not replace it", async () => {
  tool("mkfifo", [target]);
  const reading = fs.promises.readFile(target, "utf8");
  await (await started({ overwrite: true })).close();
  expect([await reading, fs.statSync(target).isFIFO()]).toEqual(["new", true]);
});

it("takes a file: address as a string, and refuses any other without quoting it", async () => {
  await (await started({}, pathToFileURL(target).href)).close();
  expect(content()).toBe("new");
  for (const address of ["s3://bucket/hunter2", new URL("https://me:hunter2@files.invalid/out")]) {
    const error = await fileSink(address).catch((error) => error);
    expect(error.code).toBe("ERR_UNSUPPORTED");
    expect(error.message).not.toContain("hunter2");
  }
});
