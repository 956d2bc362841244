/** The command's own entry, beside the loader. */
export const MAIN = "./main.cjs";

/** Bytecode suits only the engine and the kind of machine that made it, so its folder is named after those. */
export const CACHE_FOLDER = `bytecode-${process.versions.v8}-${process.platform}-${process.arch}`;

/** A CommonJS file as the script that is compiled. */
export const asScript = (source: string): string =>
  `(function (exports, require, module, __filename) {${source}\n})`;
