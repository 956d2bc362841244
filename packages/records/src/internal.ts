// For xio's own packages. Nothing here is public API.
export { FORMAT_NAMES } from "@x/codec/internal";
export { cacheIn } from "./file/cache-in";
export { checkPattern } from "./grep/lazy";
export { OPERATIONS } from "./inspecting/advice";
