import type { ProgressOptions, RecordFile, RecordOptions } from "@x/io";

/** Milestones lie at least this share of the file apart, so there are never many. */
const SPACING = 1 / 1024;

/** A line, by its index, and the stored bytes that a read had passed when it came to it. */
interface Milestone {
  readonly line: number;
  readonly stored: number;
}

/** The stored position that a read to the end of a file has come to. One that skips lines may have started late. */
export const positionOf = (
  size: number,
  { stored, total = size }: { stored: number; total?: number },
): number => size - total + stored;

/**
 * Finds the line at a stored position of a file that can only be decoded in order. It goes on from the last line
 * before that place which it has seen, and the file's remembered checkpoints make the way to that line short.
 */
export class Milestones {
  readonly #file: RecordFile;
  readonly #text: RecordOptions;
  readonly #size: number;
  readonly #passed: Milestone[] = [{ line: 0, stored: 0 }];

  constructor(file: RecordFile, text: RecordOptions, size: number) {
    this.#file = file;
    this.#text = text;
    this.#size = size;
  }

  /** The index of a line near `target`; the number of lines if the data ends, or is damaged, before it. */
  async lineAt(target: number, watch: ProgressOptions): Promise<number> {
    let { line, stored } = this.#passed.filter((milestone) => milestone.stored <= target).at(-1) as Milestone;
    const onProgress: ProgressOptions["onProgress"] = (progress) => {
      stored = positionOf(this.#size, progress);
      watch.onProgress?.({ ...progress, stored, total: this.#size });
    };
    try {
      // As bytes, since making strings of all the lines on the way would take most of the time.
      for await (const batch of this.#file.records({
        ...this.#text,
        skip: line,
        signal: watch.signal,
        onProgress,
      })) {
        line += batch.length;
        this.#note({ line, stored });
        if (stored >= target) break;
      }
    } catch {
      // The page that is then read meets the fault again, and shows it after the lines before it.
      watch.signal?.throwIfAborted();
    }
    return line;
  }

  #note(milestone: Milestone): void {
    const last = this.#passed[this.#passed.length - 1];
    if (milestone.stored - last.stored >= this.#size * SPACING) this.#passed.push(milestone);
  }
}
