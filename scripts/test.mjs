// Runs the tests. A package's name as the first argument builds and tests it alone; the rest is vitest's.
import { isPackage } from "./packages.mjs";
import { installSystemPackages } from "./system-packages.mjs";
import { build, pnpm } from "./workspace.mjs";

const args = process.argv.slice(2);
const only = isPackage(args[0]) ? args.shift() : undefined;
installSystemPackages();
build({ only });
pnpm(["exec", "vitest", "run", ...(only ? [`--project=@x/${only}`] : []), ...args], { stdio: "inherit" });
