// For xio's own packages. Nothing here is public API.
export { Warnings } from "../file/warnings";
export { describeError, type ErrorReport, reviveError } from "./error-report";
export { planSplits } from "./plan";
export { progressCounter } from "./progress";
export { runTask } from "./run-task";
