import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { boundImports } from "./bound-imports.ts";

/** Tests beside the source, each followed by the leak check. */
export default defineConfig({
  plugins: [boundImports],
  test: {
    include: ["{src,test}/**/*.test.ts"],
    setupFiles: [fileURLToPath(new URL("../../harness/src/setup.ts", import.meta.url))],
    // Node loads the built packages itself. Through Vite each would be transformed, and run slower.
    server: { deps: { external: [/\/packages\/[^/]+\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
