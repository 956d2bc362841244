import { type FormatName, formatNamed } from "./table";

/**
 * The name of a format that xio reads. `deflate`, or `raw`, is raw deflate: what `CompressionStream` and
 * HTTP call "deflate" is `zlib` here.
 */
export type ReadableFormat = FormatName | "raw";

/** Throws `RangeError` for an unknown name. */
export const tableName = (format: ReadableFormat): FormatName =>
  formatNamed(format === "raw" ? "deflate" : format).name;
