import { mkdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { scratch } from "@x/harness";
import { beforeAll, describe, expect, it } from "vitest";
import {
  apiReport,
  compileTogether,
  linesWithAny,
  undocumentedExports,
  unexportedTypes,
} from "../src/api-report";
import { publicPackages, withSiblings } from "../src/workspace";

const temporary = scratch();
const compiled = compileTogether(publicPackages(), temporary.folder);

describe.each(publicPackages())("the API of $name", (found) => {
  let report = "";
  beforeAll(() => {
    report = apiReport(found, temporary.folder, compiled);
  });

  it("is as its report says; `npm run api` updates the reports", async () => {
    await expect(report).toMatchFileSnapshot(path.join(found.folder, "api-report.md"));
  });

  it("has a doc comment on every export", () => expect(undocumentedExports(report)).toEqual([]));

  it("exports every type that it uses", () => expect(unexportedTypes(report)).toEqual([]));

  it("has no `any`", () => expect(linesWithAny(report)).toEqual([]));
});

it("a report shows an export without a comment, a hidden type, and an `any`", () => {
  mkdirSync(temporary.path("dist"));
  temporary.save("package.json", '{ "name": "faulty", "version": "1.0.0" }');
  temporary.save(
    "dist/index.d.ts",
    "type Hidden = 1;\nexport {};\nexport declare const bare: Hidden;\n/** Takes any value. */\nexport declare function loose(value: any): void;",
  );
  const report = apiReport({ name: "faulty", folder: temporary.folder }, temporary.folder);
  expect(undocumentedExports(report)).toEqual(["export const bare: Hidden;"]);
  expect(unexportedTypes(report)).toEqual(["Hidden"]);
  expect(linesWithAny(report)).toEqual(["export function loose(value: any): void;"]);
});

it("@x/io exports everything that its libraries do", async () => {
  const namesOf = async ({ folder }) =>
    Object.keys(await import(pathToFileURL(path.join(folder, "dist/index.js")).href));
  const packages = withSiblings("io");
  const libraries = packages.filter(({ name }) => name !== "io" && name !== "cli");
  const expected = new Set((await Promise.all(libraries.map(namesOf))).flat());
  expect(new Set(await namesOf(packages.find(({ name }) => name === "io")))).toEqual(expected);
});
