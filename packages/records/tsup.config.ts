import { packageBuild } from "../../tooling/build/src/tsup";

export default packageBuild({
  entry: ["src/index.ts", "src/internal.ts"],
  nodeEntry: ["src/tasks/internal-tasks.ts", "src/task-thread.ts"],
  browser: true,
});
