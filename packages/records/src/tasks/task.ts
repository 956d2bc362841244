import type { OpenOptions } from "../options";
import type { RecordFile } from "../record-file";
import type { Split } from "../splits/split";

/**
 * The work on one split. It passes `split` to each read, and leaves `file` open. Its result and `args`
 * are copied as `structuredClone` would.
 */
export type Task<T = unknown, Args = unknown> = (
  file: RecordFile,
  split: Split,
  args: Args,
) => T | Promise<T>;

/** How far a task has come over a whole file. */
export interface TaskProgress {
  /** Splits that are finished. */
  readonly done: number;
  /** Splits in all. */
  readonly count: number;
  /** The stored bytes of those that are finished. */
  readonly stored: number;
  /** The file's stored size. */
  readonly total: number;
}

/** How a task is run over a file. `signal` covers the whole run. */
export interface TaskOptions extends Omit<OpenOptions, "threads"> {
  /** Exactly this many splits. By default enough to keep everyone busy, or one if splitting would cost more passes. */
  count?: number;
  /** Splits of this many stored bytes, instead of `count`. */
  size?: number;
  /** The task's third argument. */
  args?: unknown;
  /** Called as each split finishes, in whatever order they do. */
  onProgress?: (progress: TaskProgress) => void;
}

/** How `mapSplits` cuts a file and runs its task. */
export interface MapSplitsOptions extends TaskOptions {
  /** Threads that run the task: one for each core by default. Each decodes its own splits. */
  threads?: number;
}
