// For xio's own packages. Nothing here is public API.
export { borders, findBytes } from "./search";
// These are public too. Taken from here, they leave `Text` out of what a page loads to read lines.
export { decodeUtf8, encodeUtf8 } from "./utf8";
export { findInvalidUtf8 } from "./validate";
