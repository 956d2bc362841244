import type { ProgressOptions, RecordFile, RecordOptions } from "@x/records";
import { countUntil } from "@x/records/internal";

/** Milestones lie at least this share of the file apart, so there are never many. */
const SPACING = 1 / 1024;

/** A record, by its index, and the stored bytes that a read had passed when it came to it. */
interface Milestone {
  readonly record: number;
  readonly stored: number;
}

/** The stored position that a read to the end of a file has come to. One that skips records may have started late. */
export const positionOf = (
  size: number,
  { stored, total = size }: { stored: number; total?: number },
): number => size - total + stored;

/**
 * Finds the record at a stored position of a file that can only be decoded in order. It goes on from the last record
 * before that place which it has seen, and the file's remembered checkpoints make the way to that record short.
 */
export class Milestones {
  readonly #file: RecordFile;
  readonly #text: RecordOptions;
  readonly #size: number;
  readonly #passed: Milestone[] = [{ record: 0, stored: 0 }];

  constructor(file: RecordFile, text: RecordOptions, size: number) {
    this.#file = file;
    this.#text = text;
    this.#size = size;
  }

  /** The index of a record near `target`; the number of records if the data ends, or is damaged, before it. */
  async recordAt(target: number, watch: ProgressOptions): Promise<number> {
    let { record, stored } = this.#passed
      .filter((milestone) => milestone.stored <= target)
      .at(-1) as Milestone;
    const onProgress: ProgressOptions["onProgress"] = (progress) => {
      stored = positionOf(this.#size, progress);
      watch.onProgress?.({ ...progress, stored, total: this.#size });
    };
    const skip = record;
    const isThere = (count: number): boolean => {
      record = skip + count;
      this.#note({ record, stored });
      return stored >= target;
    };
    try {
      // Counted, since cutting and copying all the records on the way would take longer than decoding them.
      return (
        skip +
        (await countUntil(this.#file, { ...this.#text, skip, signal: watch.signal, onProgress }, isThere))
      );
    } catch {
      // The page that is then read meets the fault again, and shows it after the records before it.
      watch.signal?.throwIfAborted();
      return record;
    }
  }

  #note(milestone: Milestone): void {
    const last = this.#passed[this.#passed.length - 1];
    if (milestone.stored - last.stored >= this.#size * SPACING) this.#passed.push(milestone);
  }
}
