export type { Fingerprint } from "./file/fingerprint";
export type { RecordBatch } from "./framing/record-batch";
export type { GrepMatch, GrepOptions, GrepPattern } from "./grep/options";
export { type IndexOptions, indexFile } from "./indexing/index-file";
export type { FileInfo, InfoOptions } from "./inspecting/info";
export { type VerifyOptions, type VerifyResult, verifyFile } from "./inspecting/verify-file";
export { open } from "./open";
export type {
  BytesOptions,
  OpenOptions,
  Progress,
  ProgressOptions,
  ReadOptions,
  RecordOptions,
} from "./options";
export { type PackOptions, packFile } from "./pack-file";
export type { RecordFile } from "./record-file";
export type { Split, SplitPart, SplitPlan } from "./splits/split";
export { mapSplits, type SharedLocation, streamSplits } from "./tasks/map-splits";
export type { MapSplitsOptions, Task, TaskOptions, TaskProgress } from "./tasks/task";
