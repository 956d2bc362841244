// Leftmost matches of the needle in linear time (Knuth, Morris and Pratt), skipping to its first byte.
import { BORDERS, ENDS, INPUT, NEEDLE, STARTS } from "./layout.as";

/** How many bytes of the needle the last input ended with. */
export let pending: u32 = 0;

/** Goes on after `matchedBefore` bytes. Fills `ENDS` and `STARTS` as `findLineEnds` does. */
export function findDelimiters(length: u32, base: u32, needleLength: u32, matchedBefore: u32): u32 {
  const first = v128.load8_splat(NEEDLE);
  let matched = matchedBefore;
  let count: u32 = 0;
  for (let at: u32 = 0; at < length; ) {
    if (matched === 0) {
      const candidates = i8x16.bitmask(i8x16.eq(v128.load(at, INPUT), first));
      at += ctz(candidates | 0x10000);
      if (candidates === 0 || at >= length) continue;
    }
    const byte = load<u8>(at++, INPUT);
    while (matched > 0 && byte !== load<u8>(matched, NEEDLE)) matched = load<u32>(matched << 2, BORDERS);
    if (byte === load<u8>(matched, NEEDLE)) matched++;
    if (matched < needleLength) continue;
    store<u32>(count << 2, base + at - needleLength, ENDS);
    store<u32>(count << 2, base + at, STARTS + 4);
    count++;
    matched = 0;
  }
  pending = matched;
  return count;
}
