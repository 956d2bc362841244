// A format that the user wrote is checked as it runs, since a mistake in it would lose or repeat records.
import type { FoundRecords, RecordFormat, RecordScanner } from "./record-format";

const LONGEST_LOOKAHEAD = 2 ** 20;

const broken = (what: string): TypeError => new TypeError(`the record format's ${what}`);

class CheckedScanner implements RecordScanner, FoundRecords {
  unfinished = 0;
  readonly #scanner: RecordScanner;
  readonly #lookahead: number;
  #found: FoundRecords | undefined;
  #position = 0;
  /** The least start and end that the next record can have. */
  #leastStart = 0;
  #leastEnd = 0;

  constructor(scanner: RecordScanner, lookahead: number) {
    this.#scanner = scanner;
    this.#lookahead = lookahead;
  }

  scan(chunk: Uint8Array, found: FoundRecords): void {
    this.#run(found, chunk.length, () => this.#scanner.scan(chunk, this));
    const { unfinished } = this.#scanner;
    if (!(unfinished >= this.#leastStart && unfinished <= this.#position))
      throw broken(
        `scanner has unfinished at ${unfinished}, outside ${this.#leastStart} to ${this.#position}`,
      );
    this.#leastStart = unfinished;
  }

  finish(found: FoundRecords, isLast: boolean): void {
    this.#run(found, 0, () => this.#scanner.finish(this, isLast));
  }

  add(start: number, end: number): void {
    const isInOrder = start >= this.#leastStart && end >= start && end <= this.#position;
    if (!isInOrder || !Number.isInteger(start) || !Number.isInteger(end))
      throw broken(`scanner reported [${start}, ${end}), outside [${this.#leastStart}, ${this.#position})`);
    if (end < this.#leastEnd)
      throw broken(`scanner reported [${start}, ${end}) later than its lookahead allows`);
    // Two records never start at one byte, since a start is what a split or an index knows a record by.
    this.#leastStart = Math.max(end, start + 1);
    this.#found?.add(start, end);
  }

  #run(found: FoundRecords, length: number, step: () => void): void {
    this.#found = found;
    this.#leastEnd = this.#position - this.#lookahead;
    this.#position += length;
    try {
      step();
    } finally {
      this.unfinished = this.#scanner.unfinished;
    }
  }
}

/** The same format, with a key that none of xio's has. */
export function ownFormat(format: RecordFormat): RecordFormat {
  const { key, lookahead } = format;
  if (typeof key !== "string") throw broken("key must be a string");
  if (!Number.isInteger(lookahead) || lookahead < 0 || lookahead > LONGEST_LOOKAHEAD)
    throw broken(`lookahead must be a whole number up to ${LONGEST_LOOKAHEAD}, not ${lookahead}`);
  const guess = (bytes: Uint8Array, isLast: boolean): number | undefined => {
    const at = format.guess?.(bytes, isLast);
    if (at === undefined || (Number.isInteger(at) && at >= 0 && at <= bytes.length)) return at;
    throw broken(`guess must be a position in the bytes, or undefined, not ${at}`);
  };
  return {
    key: `own ${key}`,
    lookahead,
    scanner: (place) => new CheckedScanner(format.scanner(place), lookahead),
    guess: format.guess && guess,
  };
}
