import { packageBuild } from "../../tooling/build/src/tsup";

export default packageBuild({ entry: ["src/index.ts", "src/internal.ts"], browser: { joinsInternal: true } });
