import type { ReadOptions } from "../options";

/** What to search for. Several strings match where any of them does. */
export type GrepPattern = string | readonly string[] | RegExp;

/** How `grep` matches, and which records it searches. */
export interface GrepOptions extends ReadOptions {
  /** How a string is read: as it stands by default, or as `grep -E` reads it. A bad pattern gives `SyntaxError`. */
  syntax?: "literal" | "extended";
  /** Capitals and small letters match each other, outside ASCII too. */
  ignoreCase?: boolean;
  /** Selects the records that don't match. */
  invert?: boolean;
  /** A match must be a whole word or the whole record, as with `grep -w` and `-x`. Not for a RegExp. */
  whole?: "word" | "record";
  /** Stops reading after this many records have been selected. */
  limit?: number;
}

/** A selected record. With a split, its place counts from the start of the split. */
export interface GrepMatch {
  /** Without its end. */
  readonly line: string;
  /** From 1, as `grep -n` prints it. */
  readonly number: number;
  /** Where the record starts in the decoded data; for another encoding, in the text as UTF-8. */
  readonly offset: number;
}
