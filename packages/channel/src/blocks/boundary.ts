import { searchable } from "#platform";

const LF = 0x0a;
const CR = 0x0d;

/**
 * Looks for a record end in bytes that come a chunk at a time. Returns the offset in this chunk just
 * past it, or -1. It looks only forward, so all who start at the same byte find the same end.
 */
export type BoundaryFinder = (chunk: Uint8Array) => number;

function lineEndFinder(): BoundaryFinder {
  let afterCR = false;
  return (bytes) => {
    if (afterCR) return bytes[0] === LF ? 1 : 0;
    const chunk = searchable(bytes);
    const lf = chunk.indexOf(LF);
    const cr = (lf < 0 ? chunk : chunk.subarray(0, lf)).indexOf(CR);
    if (cr < 0 || cr === lf - 1) return lf < 0 ? -1 : lf + 1;
    afterCR = cr === chunk.length - 1;
    return afterCR ? -1 : cr + 1;
  };
}

/** For each prefix of `needle`, the length of its longest proper prefix that is also its suffix. */
export function borders(needle: Uint8Array): Int32Array {
  const table = new Int32Array(needle.length + 1);
  for (let i = 1, border = 0; i < needle.length; i++) {
    while (border > 0 && needle[i] !== needle[border]) border = table[border];
    if (needle[i] === needle[border]) border++;
    table[i + 1] = border;
  }
  return table;
}

/**
 * Finds the first match that no earlier match could overlap, whatever came before the first byte.
 * A scan for leftmost matches from any earlier point takes that match too.
 */
function delimiterFinder(delimiter: Uint8Array): BoundaryFinder {
  const { length } = delimiter;
  const table = borders(delimiter);
  // Where the latest match ends that starts before the first byte, if unseen bytes complete it.
  const unseenMatchEnd = (head: number[]): number => {
    for (let end = length - 1; end > 0; end--) {
      if (delimiter.subarray(length - end).every((byte, i) => byte === head[i])) return end;
    }
    return 0;
  };
  const head: number[] = [];
  let [seen, matched, lastEnd] = [0, 0, -1];

  return (bytes) => {
    const chunk = searchable(bytes);
    for (let i = 0; i < chunk.length && head.length < length; i++) head.push(chunk[i]);
    for (let i = 0; i < chunk.length; i++) {
      if (matched === 0 && chunk[i] !== delimiter[0]) i = chunk.indexOf(delimiter[0], i);
      if (i < 0) break;
      while (matched > 0 && chunk[i] !== delimiter[matched]) matched = table[matched];
      if (chunk[i] === delimiter[matched]) matched++;
      if (matched < length) continue;
      if (lastEnd < 0) lastEnd = unseenMatchEnd(head);
      const end = seen + i + 1;
      if (end - length >= lastEnd) return i + 1;
      lastEnd = end;
      matched = table[matched];
    }
    seen += chunk.length;
    return -1;
  };
}

/** Two finders that have both seen this many bytes without a find agree from there on, wherever each began. */
export const bytesToAgree = (delimiter?: Uint8Array): number => 2 * (delimiter?.length ?? 1);

/** A finder for `delimiter`, or for LF, CRLF and CR when there is none. */
export function boundaryFinder(delimiter?: Uint8Array): BoundaryFinder {
  return delimiter ? delimiterFinder(delimiter) : lineEndFinder();
}
