// A `RecordFile` shows only its public methods. The code that runs tasks needs the open file behind one.
import type { OpenFile } from "./open-file";

const behind = new WeakMap<object, OpenFile>();

export function putBehind<T extends object>(recordFile: T, file: OpenFile): T {
  behind.set(recordFile, file);
  return recordFile;
}

/** For what `open` returned. */
export const openFileBehind = (recordFile: object): OpenFile => behind.get(recordFile) as OpenFile;
