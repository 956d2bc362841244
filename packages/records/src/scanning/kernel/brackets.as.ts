// The nesting of JSON, with strings masked out as in simdjson (Langdale and Lemire, 2019).
import { INPUT } from "./layout.as";
import { maskOf, noteHits, parities, positions } from "./masks.as";

/** After the last input: bit 0 is set inside a string, and bit 1 after a backslash that escapes the next byte. */
export let stringState: u32 = 0;

/** Square and curly brackets differ only in bit 5. */
// @inline
function isBracket(bytes: v128, bit5: v128, opening: v128, closing: v128): v128 {
  const curly = v128.or(bytes, bit5);
  return v128.or(i8x16.eq(curly, opening), i8x16.eq(curly, closing));
}

/** Fills `HITS` with the brackets outside strings and the LFs inside them, and returns their count. */
export function findBrackets(length: usize, stateBefore: u32): u32 {
  const quote = i8x16.splat(0x22);
  const backslash = i8x16.splat(0x5c);
  const lf = i8x16.splat(0x0a);
  const bit5 = i8x16.splat(0x20);
  const opening = i8x16.splat(0x7b);
  const closing = i8x16.splat(0x7d);
  let inString: u64 = -(<i64>(stateBefore & 1));
  let escapesNext: u64 = stateBefore >> 1;
  let escaped: u64 = 0;
  let out: usize = 0;
  for (let at: usize = 0; at < length; at += 64) {
    escaped = escapesNext;
    escapesNext = 0;
    for (let left = positions(at, backslash) & ~escaped; left !== 0; ) {
      const first = left & (0 - left);
      escaped |= first << 1;
      escapesNext = first >> 63;
      left &= ~(first | (first << 1));
    }
    const strings = parities(positions(at, quote) & ~escaped) ^ inString;
    inString = <u64>(<i64>strings >> 63);
    const brackets = maskOf(
      isBracket(v128.load(at, INPUT), bit5, opening, closing),
      isBracket(v128.load(at, INPUT + 16), bit5, opening, closing),
      isBracket(v128.load(at, INPUT + 32), bit5, opening, closing),
      isBracket(v128.load(at, INPUT + 48), bit5, opening, closing),
    );
    out = noteHits((brackets & ~strings) | (positions(at, lf) & strings), <u32>at, out);
  }
  if (length & 63) escapesNext = (escaped >> <u64>(length & 63)) & 1;
  stringState = <u32>((inString & 1) | (escapesNext << 1));
  return <u32>out >> 2;
}
