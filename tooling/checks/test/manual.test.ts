// Runs the `js` and `console` blocks of every README and of docs/, and the examples in doc comments.
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { scratch } from "@x/harness";
import { beforeAll, expect, it } from "vitest";
import { brokenPromises, commandsOf, commentedBlocks, fencedBlocks, promisedLines } from "../src/examples";
import { linkInto } from "../src/projects";
import { quoted, shell, usersEnvironment } from "../src/shell";
import { ROOT } from "../src/workspace";

const project = scratch();
beforeAll(() => linkInto(project.folder));

// No example reaches a registry, and Node starts sooner without its certificates.
const env = { ...usersEnvironment(project.path("node_modules/.bin")), NODE_EXTRA_CA_CERTS: undefined };
const options = { env, timeout: 100_000 };
const emptyFolder = () => mkdtempSync(project.path("example-"));
const inside = (folder) => readdirSync(path.join(ROOT, folder)).map((name) => `${folder}/${name}`);
const pages = [".", "examples", ...inside("packages"), ...inside("tooling")]
  .map((folder) => path.join(folder, "README.md"))
  .concat(inside("docs").filter((name) => name.endsWith(".md")))
  .filter((page) => existsSync(path.join(ROOT, page)));

/** What a terminal shows for the commands, which share one shell. */
async function replay(folder, commands) {
  const prompt = `exec 2>&1; prompt() { local status=$?; printf '$ %s\\n' "$1"; return $status; }`;
  const lines = commands.flatMap((command) => [`prompt ${quoted(command)}`, command]);
  return shell(folder, [prompt, ...lines, "true"].join("\n"), options);
}

const trimmed = (text) => text.replace(/[ \t]+$/gm, "").trimEnd();

const read = (file) => readFileSync(path.join(ROOT, file), "utf8");
const sources = inside("packages")
  .flatMap((folder) =>
    readdirSync(path.join(ROOT, folder, "src"), { recursive: true }).map((name) => `${folder}/src/${name}`),
  )
  .filter((file) => file.endsWith(".ts") && read(file).includes("@example"));

it("finds a block for each @example in the sources", () => {
  expect(sources.length).toBeGreaterThan(0);
  for (const file of sources)
    expect(commentedBlocks(read(file)), file).toHaveLength(read(file).split("@example").length - 1);
});

for (const page of [...pages, ...sources]) {
  const blocks = (page.endsWith(".ts") ? commentedBlocks : fencedBlocks)(read(page));

  for (const { line, code } of blocks.filter(({ language }) => language === "js")) {
    it(`${page}:${line} prints what its comments say`, async () => {
      const folder = emptyFolder();
      writeFileSync(path.join(folder, "example.mjs"), code);
      const output = await shell(folder, "node example.mjs", options);
      expect(brokenPromises(promisedLines(code), output), `It printed:\n${output}`).toEqual([]);
    });
  }

  const transcripts = blocks.filter(({ language }) => language === "console");
  if (transcripts.length === 0) continue;
  it(`the commands of ${page} print what it shows`, { timeout: 600_000 }, async () => {
    const folder = emptyFolder();
    for (const { line, code } of transcripts) {
      expect.soft(trimmed(await replay(folder, commandsOf(code))), `${page}:${line}`).toBe(trimmed(code));
    }
  });
}
