// For xio's own packages. Nothing here is public API.

export {
  checkBytes,
  checkChannel,
  checkCount,
  checkRange,
  checkSink,
  kindOf,
  refuseOpenFile,
} from "./arguments";
export { type BoundaryRule, betweenBoundaries } from "./blocks/between-boundaries";
export { borders, delimiterBoundary, LINE_END_BOUNDARY } from "./blocks/boundary";
export { descriptorOf } from "./descriptors";
export { isDamage } from "./error";
export { describeError, type ErrorReport, reviveError } from "./error-report";
export { chunkChannel, guardChannel } from "./guards/channel";
export { closedError } from "./guards/lifetime";
export { guardSink } from "./guards/sink";
export { guardSource } from "./guards/source";
export { joinHosts, type SharedHosts, shareHosts } from "./http/connections/hosts";
export { watchForLeak } from "./leaks";
export type { BatchOptions, Listed, Listing } from "./listing/listing";
export { readWhole } from "./listing/read-whole";
export type { OpenedLocation } from "./location";
export { openLocation } from "./locations/open";
export { openOrList } from "./locations/open-or-list";
export { isHiddenPath } from "./names/hidden";
export { type NameFilter, nameFilter } from "./names/name-filter";
export { checkReadCount, truncatedError } from "./reading/read-fully";
export { call, errorWithRemedy, option, remedy, respell, type Spelling, spell, withRemedy } from "./remedy";
export { schemeOf } from "./scheme";
export { abortable, onAbort, stoppable } from "./waiting";
