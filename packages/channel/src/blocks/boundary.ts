// The two boundary rules that `limitByDelimiter` offers.
import { searchable } from "#platform";
import type { BoundaryFinder, BoundaryRule } from "./between-boundaries";

const LF = 0x0a;
const CR = 0x0d;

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

/** Just past the first LF, CRLF or CR. */
export const LINE_END_BOUNDARY: BoundaryRule = { finder: lineEndFinder, bytesToAgree: 2 };

/** Just past the first match of `delimiter` that no earlier match could overlap. */
export function delimiterBoundary(delimiter: Uint8Array): BoundaryRule {
  return { finder: () => delimiterFinder(delimiter), bytesToAgree: 2 * delimiter.length };
}
