// The ways in which xio is used, from a fresh clone. The tests run in order and share the clone.
import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { scratch, tool } from "@x/harness";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { type Sample, tryCommand, tryLibrary, tryViewer, writeSample } from "../src/main-job";
import { cloneWorkingTree, installInto, tarballOf } from "../src/projects";
import { quoted, shell } from "../src/shell";
import { publintProblems, typeProblems } from "../src/tarball-lint";
import { publicPackages, ROOT, readManifest, withSiblings } from "../src/workspace";

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

const temporary = scratch();
const clone = temporary.path("clone");
const tarballsFor = (name) => withSiblings(name).map((found) => tarballOf(clone, found));
let sample: Sample;

beforeAll(async () => {
  await cloneWorkingTree(clone);
  sample = writeSample(temporary.folder);
});

/** Type-checks `source` as an ES module and as CommonJS, and the installed declarations with it. */
async function checkTypes(project, source) {
  for (const name of ["use.mts", "use.cts"]) writeFileSync(path.join(project, name), source);
  const tsc = quoted(path.join(ROOT, "node_modules/typescript/bin/tsc"));
  const flags = "--noEmit --strict --module node16 --lib es2022,esnext.disposable,dom --skipDefaultLibCheck";
  await shell(project, `node ${tsc} ${flags} use.mts use.cts`);
}

describe("a fresh clone", () => {
  it("builds one package alone", async () => {
    await shell(clone, "npm run build -- text");
    const built = publicPackages(clone).filter(({ folder }) => existsSync(path.join(folder, "dist")));
    expect(built.map(({ name }) => name)).toEqual(["text"]);
  });

  it("tests one package alone", async () => {
    const { testResults } = JSON.parse(await shell(clone, "npm test -s -- text --reporter=json vint"));
    expect(testResults.length).toBeGreaterThan(0);
    for (const { name } of testResults) expect(name).toContain("/packages/text/");
  });

  it("runs the command on standard input, and prints nothing of its set-up", async () => {
    expect(await shell(clone, "printf 'a\\nb\\n' | npm start -s -- lines -")).toBe("a\nb\n");
  });

  it("finds a relative path from where npm was called", async () => {
    const folder = path.join(clone, "docs/data");
    mkdirSync(folder);
    writeFileSync(path.join(folder, "three lines.bz2"), tool("bzip2", [], "a\nb\nc\n"));
    expect(await shell(folder, "npm start -s -- count 'three lines.bz2' 2>&1")).toBe("3\n");
  });

  it("benchmarks one package alone", async () => {
    const table = await shell(clone, "BENCH_ROUNDS=1 npm run -s bench -- ring", {
      until: /\|---\|\n\|.*\d.*\|\n/,
    });
    expect(table.match(/^### .*/gm)).toEqual(["### ring"]);
  });
});

describe("the tarballs", () => {
  beforeAll(() => shell(clone, "npm run pack"));

  describe.each(publicPackages())("of $name", (found) => {
    const tarball = tarballOf(clone, found);

    it("hold the licence, the README and the build, and nothing else", () => {
      const files = String(tool("tar", ["-tzf", tarball]))
        .trimEnd()
        .split("\n");
      const others = files.filter((file) => !/^package\/(dist\/|bin\/|CHANGELOG\.md)/.test(file));
      expect(others.sort()).toEqual(["package/LICENSE", "package/README.md", "package/package.json"]);
    });

    it("pass publint", async () => expect(await publintProblems(tarball)).toEqual([]));

    it("pass are-the-types-wrong", async () => expect(await typeProblems(tarball)).toEqual([]));
  });

  it.each(publicPackages().filter(({ name }) => name !== "io"))(
    "install $name with only the siblings that it needs",
    async ({ name }) => {
      const project = temporary.path(`only-${name}`);
      await installInto(project, tarballsFor(name));
      expect(readdirSync(path.join(project, "node_modules/@x"))).toEqual(
        withSiblings(name).map((found) => found.name),
      );
      const script = `import("@x/${name}").then((esm) => console.log(JSON.stringify([esm, require("@x/${name}")].map(Object.keys))))`;
      const [imported, required] = JSON.parse(await shell(project, `node -e ${quoted(script)}`));
      expect(imported.length).toBeGreaterThan(0);
      expect(required.sort()).toEqual(imported.sort());
    },
  );

  it("give one package its types", () =>
    checkTypes(
      temporary.path("only-ring"),
      `import { ByteRing } from "@x/ring";
       // @ts-expect-error
       export const capacity: string = new ByteRing().capacity;`,
    ));
});

describe.each([
  { from: "tarballs", specifiers: tarballsFor("io") },
  { from: "a git URL", specifiers: [`git+file://${clone}`] },
])("everything, from $from", ({ from, specifiers }) => {
  const project = temporary.path(from);
  beforeAll(() => installInto(project, specifiers));

  it.each(["import", "require"])("decodes on threads, loaded by %s", async (loader) => {
    expect(await tryLibrary(project, { runtime: "node", loader }, sample.files.bzip2, sample)).toBe(true);
  });

  it("has the command", () => tryCommand(project, "node_modules/.bin/xio", sample.files.gzip, sample));

  it("has the viewer", () => tryViewer(project, "node_modules/.bin/xio", sample.files.gzip));

  it("has types", () =>
    checkTypes(
      project,
      `import { open, openSource } from "@x/io";
       export async function count(): Promise<number> {
         const file = await open(await openSource("a.txt"));
         // @ts-expect-error
         file.lines({ delimiter: true });
         return file.count();
       }`,
    ));
});

describe("a changeset", () => {
  it("raises only its package and what depends on it", async () => {
    await shell(clone, "rm -f .changeset/*.md");
    writeFileSync(
      path.join(clone, ".changeset/change.md"),
      '---\n"@x/text": major\n---\n\nChange the wire form.\n',
    );
    await shell(clone, "npm run changeset -- version");

    const raised = publicPackages(clone)
      .filter(
        ({ name, manifest }) => manifest.version !== readManifest(path.join(ROOT, "packages", name)).version,
      )
      .map(({ name }) => name);
    expect(raised).toEqual(expect.arrayContaining(["text", "records", "io"]));
    for (const name of raised) expect(withSiblings(name).map((found) => found.name)).toContain("text");
    expect(readManifest(clone).version).toBe(readManifest(path.join(clone, "packages/io")).version);
  });
});
