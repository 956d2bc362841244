// For xio's own packages. Nothing here is public API.
export { respell, type Spelling } from "@x/channel/internal";
export { FORMAT_NAMES } from "@x/codec/internal";
export { cacheIn } from "./file/cache-in";
export {
  asFileSplit,
  type CommandSearch,
  eachFile,
  isOneArchive,
  prepareRows,
  prepareSearch,
  storedFiles,
  tailsWithHeaders,
  verifyOpened,
  writeBetween,
  writeValues,
} from "./for-command";
export { countUntil, filesToPick, type PickableFile, type RecordLayout, recordLayout } from "./for-viewer";
export type { PrintStyle } from "./grep/printer";
export { OPERATIONS } from "./inspecting/advice";
export { type InputOptions, isSet, openInput } from "./open-input";
export { collect } from "./reading/collect";
export type { SpelledSetOptions } from "./sets/open-set";
export type { HeaderOptions } from "./sets/reads";
export { isSetSplit } from "./splits/set-split";
export { RECORD_FORMAT_NAMES } from "./text/structure";
