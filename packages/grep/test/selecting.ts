import type { GrepMatcher, GrepRecords } from "../src/index";

/** The records, with `between` after each. */
export function recordsOf(records: readonly (string | Uint8Array)[], between = "\n"): GrepRecords {
  const parts: Buffer[] = [];
  const starts: number[] = [];
  const ends: number[] = [];
  let size = 0;
  for (const record of records) {
    const part = Buffer.concat([Buffer.from(record), Buffer.from(between)]);
    parts.push(part);
    starts.push(size);
    ends.push(size + Buffer.byteLength(record));
    size += part.length;
  }
  return { bytes: Buffer.concat(parts), starts, ends };
}

/** The lines of a text in which each ends with LF. */
export const linesOf = (text: string): string[] => text.split("\n").slice(0, -1);

/** Those of `lines` that the matcher selects. */
export const selected = (matcher: GrepMatcher, lines: readonly string[], between?: string): string[] =>
  matcher.select(recordsOf(lines, between)).map((index) => lines[index]);
