// For xio's own packages. Nothing here is public API.
export { respell, type Spelling } from "@x/channel/internal";
export { FORMAT_NAMES } from "@x/codec/internal";
export { cacheIn } from "./file/cache-in";
export type { SpelledOptions } from "./file/warnings";
export { checkPattern } from "./grep/lazy";
export { OPERATIONS } from "./inspecting/advice";
export { RECORD_FORMAT_NAMES } from "./text/structure";
export { writeRows, writeValues } from "./values/lazy";
