// Writes the types of the package in the current folder, for the entries of its build for Node.
import { runSource } from "./run-source.mjs";

await runSource(`
  import { writeDeclarations } from "../../tooling/build/src/declarations";
  import builds from "./tsup.config";
  await writeDeclarations(Object.values(builds[0].entry));
`);
