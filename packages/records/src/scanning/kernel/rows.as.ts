// The ends of CSV rows, for as long as every quote opens a field, closes one or is doubled. Only so far does the parity
// of the quotes say what is quoted.
import { INPUT } from "./layout.as";
import { noteHits, parities, positions } from "./masks.as";

/**
 * Fills `HITS` with the line ends outside quotes, up to the first quote that is out of place, and returns their count.
 * The input starts inside quotes, at the start of a field, or neither.
 */
export function findRowEnds(
  length: usize,
  separatorByte: u32,
  quoteByte: u32,
  isInQuotes: u32,
  isAtField: u32,
): u32 {
  const separator = i8x16.splat(<i8>separatorByte);
  const quote = i8x16.splat(<i8>quoteByte);
  const lf = i8x16.splat(0x0a);
  const cr = i8x16.splat(0x0d);
  let inQuotes: u64 = -(<i64>isInQuotes);
  let afterEdge: u64 = isAtField;
  let afterClosing: u64 = 0;
  let out: usize = 0;
  for (let at: usize = 0; at < length; at += 64) {
    const quotes = positions(at, quote);
    const lineEnds = positions(at, lf) | positions(at, cr);
    if ((quotes | afterClosing) === 0) {
      out = noteHits(lineEnds & ~inQuotes, <u32>at, out);
      afterEdge = (lineEnds >> 63) | <u64>(load<u8>(at + 63, INPUT) === separatorByte);
      continue;
    }
    const edges = quotes | lineEnds | positions(at, separator);
    const quoted = parities(quotes) ^ inQuotes;
    const closing = quotes & ~quoted;
    const misplaced =
      (quotes & quoted & ~((edges << 1) | afterEdge)) | (((closing << 1) | afterClosing) & ~edges);
    // Subtracting one sets the bits below the first that is set, or all of them.
    out = noteHits(lineEnds & ~quoted & (misplaced - 1) & ~misplaced, <u32>at, out);
    if (misplaced !== 0) break;
    inQuotes = <u64>(<i64>quoted >> 63);
    afterEdge = edges >> 63;
    afterClosing = closing >> 63;
  }
  return <u32>out >> 2;
}
