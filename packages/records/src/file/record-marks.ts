import type { RecordMark } from "../indexing/record-tally";
import type { RecordFormat } from "../record-formats/record-format";
import { ThinningList } from "../runtime";

const LIMITS = { most: 4096, spacing: 2 ** 20 };

export type MarkList = ThinningList<RecordMark>;

/** The starts of records, with their numbers, that reads have passed. A later `skip` begins at one of them. */
export class RecordMarks {
  #current: { key: string; marks: MarkList } | undefined;

  /** Only those of the record format that was used last are kept. */
  of({ key }: RecordFormat): MarkList {
    if (this.#current?.key !== key) {
      this.#current = { key, marks: new ThinningList(({ recordOffset }) => recordOffset, LIMITS) };
    }
    return this.#current.marks;
  }

  get isEmpty(): boolean {
    return !this.#current?.marks.length;
  }
}
