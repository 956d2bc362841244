import type { ProgressOptions, RecordSet } from "@x/records";
import { filesToPick, type PickableFile } from "@x/records/internal";
import { type ListedFile, MOST_FILES } from "../messages";

/** Lists a set in rounds, and keeps the files of the latest round to be picked. */
export class FileList {
  readonly #set: RecordSet;
  readonly #listed = new Map<number, PickableFile>();
  /** Keys are never used twice, so one from an earlier round can't pick another file. */
  #nextKey = 0;

  constructor(set: RecordSet) {
    this.#set = set;
  }

  /** Each file is told as soon as it is found, since in a compressed tar the next may be minutes away. */
  async list(
    { filter, skip }: { filter: string; skip: number },
    { signal }: ProgressOptions,
    tell: (file: ListedFile) => void,
  ): Promise<void> {
    const sought = filter.toLowerCase();
    let matched = 0;
    this.#listed.clear();
    for await (const file of filesToPick(this.#set, { signal })) {
      signal?.throwIfAborted();
      if (!file.name.toLowerCase().includes(sought) || matched++ < skip) continue;
      const key = this.#nextKey++;
      this.#listed.set(key, file);
      tell({ key, name: file.name, size: file.size });
      if (this.#listed.size === MOST_FILES) return;
    }
  }

  get(key: number): PickableFile | undefined {
    return this.#listed.get(key);
  }
}
