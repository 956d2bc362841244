import { packageBuild } from "../../tooling/build/src/tsup";

export default packageBuild({
  entry: ["src/index.ts", "src/internal.ts", "src/internal-crc32.ts"],
  browser: {
    joinsInternal: true,
    // Imported whole, pako would bring much of its compressor into the bundle of a page that only reads.
    copy: {
      module: "pako-inflation",
      library: "pako",
      notice:
        "Contains parts of pako (c) Vitaly Puzrin and Andrei Tuputcyn, after zlib (c) Jean-loup Gailly and Mark Adler. License: MIT and Zlib - https://github.com/nodeca/pako",
    },
  },
});
