// Writes the generated sources of the package in the current folder.
import { setFlagsFromString } from "node:v8";
import { runSource } from "./run-source.mjs";

// Node 20 would otherwise compile all of the optimiser's WebAssembly, most of which never runs.
setFlagsFromString("--wasm-lazy-compilation");

await runSource('import "../../tooling/build/src/generate";');
// Node would wait for WebAssembly that is still being optimised in the background.
process.exit();
