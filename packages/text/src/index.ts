export type { WireInput } from "./streams/chunks";
export { WireReader, type WireReadOptions } from "./streams/wire-reader";
export { type WireOutput, WireWriter } from "./streams/wire-writer";
export { Text, type TextLike } from "./text";
export { decodeUtf8, encodeUtf8, type Utf8Options, utf8Length } from "./utf8";
export { findInvalidUtf8 } from "./validate";
export { decodeVInt, decodeVLong, encodeVInt } from "./vint";
export type { TextWireOptions } from "./wire";
