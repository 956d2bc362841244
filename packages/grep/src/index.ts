export { compileGrep, type GrepMatcher } from "./compile-grep";
export type { GrepPattern, GrepPatternOptions } from "./pattern";
export type { GrepRecords } from "./records";
