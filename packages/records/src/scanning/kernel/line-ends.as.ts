// LF, CRLF and CR. The input is followed by 64 zeros, so whole steps may run past its end.
import { ENDS, INPUT, STARTS } from "./layout.as";
import { positions } from "./masks.as";

const LF: i8 = 0x0a;
const CR: i8 = 0x0d;

function sumOfBytes(counts: v128): u32 {
  const sums = i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts));
  return (
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3)
  );
}

/** The LFs in the input, or -1 if it has a CR. */
function countLoneLFs(length: usize): i32 {
  const lf = i8x16.splat(LF);
  const cr = i8x16.splat(CR);
  let count = 0;
  for (let at: usize = 0; at < length; ) {
    let counts = i8x16.splat(0);
    let crs = i8x16.splat(0);
    // A lane gains up to 4 a step, and must stay under 256.
    for (const end = min(length, at + 63 * 64); at < end; at += 64) {
      const a = v128.load(at, INPUT);
      const b = v128.load(at, INPUT + 16);
      const c = v128.load(at, INPUT + 32);
      const d = v128.load(at, INPUT + 48);
      counts = i8x16.sub(
        counts,
        i8x16.add(i8x16.add(i8x16.eq(a, lf), i8x16.eq(b, lf)), i8x16.add(i8x16.eq(c, lf), i8x16.eq(d, lf))),
      );
      crs = v128.or(
        crs,
        v128.or(v128.or(i8x16.eq(a, cr), i8x16.eq(b, cr)), v128.or(i8x16.eq(c, cr), i8x16.eq(d, cr))),
      );
    }
    if (v128.any_true(crs)) return -1;
    count += sumOfBytes(counts);
  }
  return count;
}

/** A CR at the very end counts, so an LF that then starts the next input must be left out. */
export function countLineEnds(length: usize): u32 {
  let count = countLoneLFs(length);
  if (count >= 0) return count;
  count = 0;
  for (let at: usize = 0; at < length; at += 16) {
    const bytes = v128.load(at, INPUT);
    const lone = v128.andnot(
      i8x16.eq(bytes, i8x16.splat(CR)),
      i8x16.eq(v128.load(at, INPUT + 1), i8x16.splat(LF)),
    );
    count += popcnt(i8x16.bitmask(v128.or(lone, i8x16.eq(bytes, i8x16.splat(LF)))));
  }
  return count;
}

// @inline
function note(out: usize, end: u32): void {
  store<u32>(out, end, ENDS);
  store<u32>(out, end + 1, STARTS + 4);
}

/** Fills `ENDS` and `STARTS` with positions that have `base` added, and returns the count. */
export function findLineEnds(length: usize, base: u32): u32 {
  const lf = i8x16.splat(LF);
  const cr = i8x16.splat(CR);
  const hasCR = countLoneLFs(length) < 0;
  let out: usize = 0;
  let afterCR: u64 = 0;
  for (let at: usize = 0; at < length; at += 64) {
    let ends = positions(at, lf);
    const here = base + <u32>at;
    if (hasCR) {
      const crs = positions(at, cr);
      for (ends = crs | (ends & ~((crs << 1) | afterCR)); ends !== 0; ends &= ends - 1, out += 4) {
        const end = <u32>ctz(ends);
        store<u32>(out, here + end, ENDS);
        store<u32>(out, here + end + 1 + <u32>(load<u16>(at + end, INPUT) === 0x0a0d), STARTS + 4);
      }
      afterCR = crs >> 63;
      continue;
    }
    // Three are written whether or not they are there: a loop of unknown length costs more.
    const next = out + ((<usize>popcnt(ends)) << 2);
    do {
      note(out, here + <u32>ctz(ends));
      ends &= ends - 1;
      note(out + 4, here + <u32>ctz(ends));
      ends &= ends - 1;
      note(out + 8, here + <u32>ctz(ends));
      ends &= ends - 1;
      out += 12;
    } while (ends !== 0);
    out = next;
  }
  return <u32>out >> 2;
}
