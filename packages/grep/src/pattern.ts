/** What to search for. Several strings match where any of them does. */
export type GrepPattern = string | readonly string[] | RegExp;

/** How a pattern is read, and which records it selects. */
export interface GrepPatternOptions {
  /** How a string is read: as it stands by default, or as `grep -E` reads it. A bad pattern gives `SyntaxError`. */
  syntax?: "literal" | "extended";
  /** Capitals and small letters match each other, outside ASCII too. */
  ignoreCase?: boolean;
  /** Selects the records that don't match. */
  invert?: boolean;
  /** A match must be a whole word or the whole record, as with `grep -w` and `-x`. Not for a RegExp. */
  whole?: "word" | "record";
}
