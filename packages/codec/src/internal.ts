// For xio's own packages. Nothing here is public API. What is public too is repeated here because the main
// entry loads pako, which would add to the start of every program that only reads.
export type { InternalFile, InternalFileOptions } from "./decoded/internal-contract";
export { checkDecodingOptions, openDecoded, openInternalFile } from "./decoded/open-decoded";
export { type Suspicion, suspect } from "./decoded/suspicion";
export { ThinningList } from "./decoded/thinning-list";
export { compressionNamedBy, detectFormat, readSourceHead } from "./formats/detect";
export { SEEKABLE_FORMATS } from "./formats/seekable";
export { FORMAT_NAMES } from "./formats/table";
export { instantiate, Kernel } from "./kernel/kernel";
export { isTar, isTarHeader, isZip } from "./lookalikes/archives";
export { readPieces, type Stored } from "./read-pieces";
export type { Whole } from "./small-files/contract";
export type { DecodeAhead, TakeWhole } from "./small-files/decode-ahead";
export { startDecodingAhead } from "./small-files/load";
export { withWhole } from "./small-files/with-whole";
export { loadCompressing } from "./streams/load-compressing";
export { type Job, type JobResult, Output, runJob } from "./threads/job";
export { loadPool } from "./threads/load-pool";
export type { Pool, PoolReply, PoolRequest } from "./threads/pool";
