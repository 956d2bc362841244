export type { Fingerprint } from "./fingerprint";
export type { RecordBatch } from "./framing/record-batch";
export type { GrepMatch, GrepOptions, GrepPattern } from "./grep/options";
export type { FileInfo, InfoOptions } from "./inspecting/file-info";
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
export type { RecordFile } from "./record-file";
export type { Split, SplitPart, SplitPlan } from "./splits/split";
export { mapSplits, type SharedLocation, streamSplits } from "./tasks/map-splits";
export type { MapSplitsOptions, Task, TaskOptions, TaskProgress } from "./tasks/task";
export { type IndexOptions, indexFile } from "./writing/index-file";
export { type PackOptions, packFile } from "./writing/pack-file";
