// Becomes `dist/command/index.cjs`. Parsing the command takes a third of the time of a short run, so this loads the
// bytecode that the build left, if it was built by this version of Node. Otherwise it loads the command as usual.
import { existsSync, readFileSync } from "node:fs";
import { createRequire, Module } from "node:module";
import path from "node:path";
import { Script } from "node:vm";
import { asScript, CACHE_FOLDER, MAIN } from "./layout";

const folder = path.join(__dirname, CACHE_FOLDER);
const usualRequire = createRequire(__filename);

/** The command's `require`. All its own files lie in this folder. */
function load(id: string): unknown {
  const [filename, bytecode] = [path.join(__dirname, id), path.join(folder, id)];
  const known = usualRequire.cache[filename];
  if (known) return known.exports;
  if (!id.startsWith("./") || !existsSync(bytecode)) return usualRequire(id);
  // Bytecode that V8 refuses, as it does under other flags, is passed over.
  const cachedData = readFileSync(bytecode);
  const script = new Script(asScript(readFileSync(filename, "utf8")), { filename, cachedData });
  const module = Object.assign(new Module(filename), { filename, loaded: true });
  usualRequire.cache[filename] = module;
  script.runInThisContext()(module.exports, load, module, filename);
  return module.exports;
}

// The name is spelled out so that a bundler can follow it.
module.exports = existsSync(folder) ? load(MAIN) : require("./main.cjs");
