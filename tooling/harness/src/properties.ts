// fast-check, with the seed of this run.
// biome-ignore lint/style/noRestrictedImports: this is the one place that imports it
import fc from "fast-check";
import { SEED } from "./seeded";

fc.configureGlobal({ seed: SEED });

export { fc };
