// For xio's own packages. Nothing here is public API.
export { countCores, yieldToEventLoop } from "#platform";
export { crc32 } from "./checksum/crc32";
export type { Checkpoint, Checkpoints, Findings } from "./engine/decoder";
export type { Driver } from "./engine/driver";
export { type PieceOptions, readPieces, type Stored } from "./engine/read-pieces";
export type { Piece } from "./engine/steps";
export { detectFormat, readChannelHead, readSourceHead } from "./formats/detect";
export { FORMAT_NAMES, formatNamed } from "./formats/table";
export { instantiate, Kernel } from "./kernel/kernel";
export { compressing } from "./streams/compressing";
export { type Job, type JobResult, Output, runJob } from "./threads/job";
export { loadPool } from "./threads/load-pool";
export type { Pool, PoolReply, PoolRequest } from "./threads/pool";
