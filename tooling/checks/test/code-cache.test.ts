// The loader of the command, on a small stand-in for it.
import { mkdirSync, rmSync } from "node:fs";
import { scratch, tool } from "@x/harness";
import * as esbuild from "esbuild";
import { afterAll, beforeAll, expect, it } from "vitest";
import { CACHE_FOLDER } from "../../build/src/code-cache/layout";
import { IMPORTER, writeCodeCache } from "../../build/src/code-cache/write";

const files = scratch();
const main = (word) => `
  exports.word = () => "${word}";
  exports.run = async () => [require("./lazy.cjs").word(), (await require("${IMPORTER}")("node:path")).posix.sep];`;

beforeAll(async () => {
  mkdirSync(files.path("command"));
  files.save("command/main.cjs", main("bytecode"));
  files.save("command/lazy.cjs", 'exports.word = require("./main.cjs").word;');
  await writeCodeCache(files.path("command"));
  // V8 compares only the length of the source, so the word that is printed tells which of the two was run.
  files.save("command/main.cjs", main("  source"));
});
afterAll(() => esbuild.stop());

function run(...flags) {
  const script = `require(process.argv[1]).run().then((parts) => console.log(parts.join("")))`;
  return String(tool(process.execPath, [...flags, "-e", script, files.path("command/index.cjs")])).trim();
}

it("runs the bytecode, also of inner functions, and can import", () => expect(run()).toBe("bytecode/"));

it("runs the source where V8 refuses the bytecode", () => expect(run("--no-opt")).toBe("source/"));

it("runs the source where there is no bytecode for this Node", () => {
  rmSync(files.path(`command/${CACHE_FOLDER}`), { recursive: true });
  expect(run()).toBe("source/");
});
