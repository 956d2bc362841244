import { openFileBehind } from "../file/behind";
import type { RecordFile } from "../record-file";
import type { Split } from "../splits/split";
import type { Task } from "./task";

/** Runs a task on one split. The file knows the split meanwhile, so that it can warn of a read that forgets it. */
export async function runTask(task: Task, file: RecordFile, split: Split, args: unknown): Promise<unknown> {
  const opened = openFileBehind(file);
  opened.taskSplit = split;
  try {
    return await task(file, split, args);
  } finally {
    opened.taskSplit = undefined;
  }
}
