import type { WritableFormat } from "./writers";

/** For a compression that a file may be named after: the format that its readers read, and in which xio can split and seek. */
export const SEEKABLE_FORMATS: Readonly<Record<string, WritableFormat | undefined>> = {
  gzip: "bgzf",
  zstd: "zstd",
};
