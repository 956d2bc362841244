// UTF-8 to UTF-16, strictly (Unicode, table 3-7), record by record.
import { ENDS, INPUT, STARTS, UTF16 } from "./layout.as";

/** Converts the input's `[start, end)` to byte `to` of `UTF16`. Returns the byte after it, or -1. */
// @inline
function convert(start: u32, end: u32, to: i32): i32 {
  let at = start;
  let out = to;
  while (at < end) {
    const bytes = v128.load(at, INPUT);
    v128.store(out, i16x8.extend_low_i8x16_u(bytes), UTF16);
    v128.store(out, i16x8.extend_high_i8x16_u(bytes), UTF16 + 16);
    const high = i8x16.bitmask(bytes);
    if (high === 0) {
      at += 16;
      out += 32;
      continue;
    }
    at += ctz(high);
    out += ctz(high) << 1;
    for (let word = load<u32>(at, INPUT); word & 0x80 && at < end; word = load<u32>(at, INPUT)) {
      if ((word & 0xc0e0) === 0x80c0 && word & 0x1e) {
        store<u16>(out, ((word & 0x1f) << 6) | ((word >> 8) & 0x3f), UTF16);
        at += 2;
      } else if ((word & 0xc0c0f0) === 0x8080e0) {
        const point = ((word & 0x0f) << 12) | ((word >> 2) & 0xfc0) | ((word >> 16) & 0x3f);
        if (point < 0x800 || (point & 0xf800) === 0xd800) return -1;
        store<u16>(out, point, UTF16);
        at += 3;
      } else {
        const point: u32 =
          ((word & 7) << 18) | ((word << 4) & 0x3f000) | ((word >> 10) & 0xfc0) | ((word >> 24) & 0x3f);
        if ((word & 0xc0c0c0f8) !== 0x808080f0 || point < 0x10000 || point > 0x10ffff) return -1;
        store<u16>(out, 0xd7c0 + (point >> 10), UTF16);
        out += 2;
        store<u16>(out, 0xdc00 | (point & 0x3ff), UTF16);
        at += 4;
      }
      out += 2;
      if (at > end) return -1;
    }
  }
  // Only ASCII is taken past the end.
  return out - ((<i32>(at - end)) << 1);
}

/** Converts `count` records, whose bounds then count UTF-16 units. Returns the bytes written, or -1. */
export function toUtf16(count: u32, origin: u32): i32 {
  let out = 0;
  for (let i: u32 = 0; i < count << 2; i += 4) {
    const start = load<u32>(i, STARTS) - origin;
    store<u32>(i, out >> 1, STARTS);
    out = convert(start, load<u32>(i, ENDS) - origin, out);
    if (out < 0) return -1;
    store<u32>(i, out >> 1, ENDS);
  }
  return out;
}
