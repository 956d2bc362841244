// Runs the `js` and `console` blocks of every README and of docs/, and the examples in doc comments.
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { scratch } from "@x/harness";
import { serveBucket } from "@x/harness/bucket";
import { afterAll, beforeAll, expect, it } from "vitest";
import { brokenPromises, commandsOf, commentedBlocks, fencedBlocks, promisedLines } from "../src/examples";
import { anchorsOf, localLinks } from "../src/links";
import { linkInto } from "../src/projects";
import { quoted, shell, usersEnvironment } from "../src/shell";
import { ROOT } from "../src/workspace";

const project = scratch();
beforeAll(() => linkInto(project.folder));

const SAMPLES = path.join(ROOT, "examples/data");
const PAGES_WITH_SAMPLES = ["README.md", "docs/recipes.md"];

// Every s3:// address in an example leads to this bucket on loopback, which holds the sample logs.
const logs = readdirSync(SAMPLES, { recursive: true }).filter((name) => name.endsWith(".log.gz"));
const bucket = await serveBucket(logs.map((name) => [name, readFileSync(path.join(SAMPLES, name))]));
afterAll(() => bucket.close());

const inherited = Object.entries(usersEnvironment(project.path("node_modules/.bin")));
const env = {
  ...Object.fromEntries(inherited.filter(([name]) => !name.startsWith("AWS_"))),
  ...bucket.variables,
  AWS_ACCESS_KEY_ID: "example",
  AWS_SECRET_ACCESS_KEY: "example",
  // No example reaches a registry, and Node starts sooner without its certificates.
  NODE_EXTRA_CA_CERTS: undefined,
};
const options = { env, timeout: 100_000 };

function folderFor(page) {
  const folder = mkdtempSync(project.path("example-"));
  if (PAGES_WITH_SAMPLES.includes(page)) cpSync(SAMPLES, folder, { recursive: true });
  return folder;
}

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

it("has no link to a file or a heading that is not there", () => {
  const broken = [...pages, "CONTRIBUTING.md"].flatMap((page) =>
    localLinks(read(page))
      .filter((link) => {
        const [file, anchor] = link.split("#");
        const target = file ? path.join(path.dirname(page), file) : page;
        if (!existsSync(path.join(ROOT, target))) return true;
        return (
          anchor && !anchorsOf(read(target.endsWith(".md") ? target : `${target}/README.md`)).includes(anchor)
        );
      })
      .map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it("has changesets that each start with their packages", () => {
  for (const note of inside(".changeset").filter((name) => name.endsWith(".md")))
    expect(read(note), note).toMatch(/^---\n+("@x\/[a-z-]+": (patch|minor|major)\n)+---\n+\S/);
});

for (const page of [...pages, ...sources]) {
  const blocks = (page.endsWith(".ts") ? commentedBlocks : fencedBlocks)(read(page));

  for (const { line, code } of blocks.filter(({ language }) => language === "js")) {
    it(`${page}:${line} prints what its comments say`, async () => {
      const folder = folderFor(page);
      writeFileSync(path.join(folder, "example.mjs"), code);
      const output = await shell(folder, "node example.mjs", options);
      expect(brokenPromises(promisedLines(code), output), `It printed:\n${output}`).toEqual([]);
    });
  }

  const transcripts = blocks.filter(({ language }) => language === "console");
  if (transcripts.length === 0) continue;
  it(`the commands of ${page} print what it shows`, { timeout: 600_000 }, async () => {
    const folder = folderFor(page);
    for (const { line, code } of transcripts) {
      expect.soft(trimmed(await replay(folder, commandsOf(code))), `${page}:${line}`).toBe(trimmed(code));
    }
  });
}
