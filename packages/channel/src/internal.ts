// For xio's own packages. Nothing here is public API.
export { checkBytes, checkChannel, checkCount, checkRange, checkSink, kindOf } from "./arguments";
export { borders } from "./blocks/boundary";
export { describeError, type ErrorReport, reviveError } from "./error-report";
export { chunkChannel, guardChannel } from "./guards/channel";
export { closedError } from "./guards/lifetime";
export { guardSink } from "./guards/sink";
export { guardSource } from "./guards/source";
export { watchForLeak } from "./leaks";
export type { Input } from "./locations/input";
export { openInput } from "./locations/open";
export { schemeOf } from "./locations/scheme";
export { checkReadCount, truncatedError } from "./reading/read-fully";
export { abortable, onAbort } from "./waiting";
