import type { GrepPatternOptions } from "@x/grep";
import type { ReadOptions } from "../options";

export type { GrepPattern } from "@x/grep";

/** How `grep` matches, and which records it searches. */
export interface GrepOptions extends ReadOptions, GrepPatternOptions {
  /** Stops reading after this many records have been selected. */
  limit?: number;
  /** Has `matches` give the `positions` of each record. */
  positions?: boolean;
}

/** A selected record. With a split, its place counts from the start of the split. */
export interface GrepMatch {
  /** In a set, the name of the file that the record, its number and its offset belong to. */
  readonly fileName?: string;
  /** Without its end. */
  readonly line: string;
  /** From 1, as `grep -n` prints it. */
  readonly number: number;
  /** Where the record starts in the decoded data; for another encoding, in the text as UTF-8. */
  readonly offset: number;
  /** On request: where the matches lie in `line`, as `grep -o` finds them. `line.slice(start, end)` is one. */
  readonly positions?: [start: number, end: number][];
}
