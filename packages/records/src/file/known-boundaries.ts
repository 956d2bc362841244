import type { RecordFormat } from "../record-formats/record-format";

const MOST = 1024;

/** What the splits of an open file have found out by scanning, so that later ones need not. */
export class KnownBoundaries {
  /** For a decoded offset, a stored byte from which on all blocks start at or after it. */
  readonly farFromStart: Map<number, number> = new Map();
  #current: { key: string; boundaries: Map<number, number> } | undefined;

  /**
   * For a stored byte, how many decoded bytes lie between its first block and the next start of a record.
   * Only the latest of the record format that was used last are kept.
   */
  of({ key }: RecordFormat): Map<number, number> {
    if (this.#current?.key !== key) this.#current = { key, boundaries: new Map() };
    const { boundaries } = this.#current;
    for (const stored of boundaries.keys()) {
      if (boundaries.size <= MOST) break;
      boundaries.delete(stored);
    }
    return boundaries;
  }
}
