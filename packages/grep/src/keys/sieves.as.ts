// The filter's first stage, which tests a few bytes of 16 places at once. Each sieve lists the places before `end` that
// pass it, and perhaps some just after, and counts them. None calls anything, so their vectors stay in registers.
import { CANDIDATES, CASE_BIT, Folding, HALVES, INPUT, LOW_HALVES, set } from "./layout.as";

/** The tables have a bit for each group of prefixes. */
const GROUPS: u32 = 8;
/** How many bytes `sieveFew` tests. */
const FEW_BYTES: u32 = 4;

/** The offset of the last byte that is tested. */
function farOffset(): u32 {
  return max(set().shortest - 1, 2);
}

/** The offset of the tested byte number `index` of `count`: half of them from the start on, and the rest up to the far one. */
function testedOffset(index: u32, count: u32): u32 {
  return index < 2 ? index : farOffset() + 1 - (count - index);
}

function allow(entry: usize, group: u32): void {
  store<u8>(entry, load<u8>(entry) | group);
}

/** Lets a byte, and those that the set takes for the same, pass a table by low halves and the one by high halves after it. */
function allowByte(table: usize, byte: u32, group: u32): void {
  if (set().folding === Folding.AnyCase && byte >= 0x80) {
    for (let half: u32 = 0; half < 16; half++) allow(table + half, group);
    for (let half: u32 = 8; half < 16; half++) allow(table + 16 + half, group);
    return;
  }
  allow(table + (byte & 15), group);
  allow(table + 16 + (byte >> 4), group);
  const isLetter = (byte | CASE_BIT) >= 0x61 && (byte | CASE_BIT) <= 0x7a;
  if (isLetter && set().folding !== Folding.Exact) allow(table + 16 + ((byte ^ CASE_BIT) >> 4), group);
}

/** Lets the prefix that is at the start of the input pass every sieve. */
export function letPass(length: u32): void {
  // Lead bytes say little, because a whole script shares them.
  set().near = load<u8>(INPUT) >= 0xc0 ? 1 : 0;
  set().nearByte = load<u8>(set().near, INPUT);
  set().farByte = load<u8>(farOffset(), INPUT);

  if (set().count < GROUPS && length >= FEW_BYTES) {
    for (let i: u32 = 0; i < FEW_BYTES; i++)
      allow(LOW_HALVES + (i << 4) + (load<u8>(testedOffset(i, FEW_BYTES), INPUT) & 15), 1 << set().count);
  }

  const group: u32 = 1 << (load<u8>(INPUT) % GROUPS);
  for (let i: u32 = 0; i < 3; i++) {
    const table = HALVES + (i << 5);
    const offset = testedOffset(i, 3);
    if (offset < length) allowByte(table, load<u8>(offset, INPUT), group);
    // Any byte may follow a short prefix.
    else for (let half: u32 = 0; half < 32; half++) allow(table + half, group);
  }
  set().count++;
}

/** Lists the places from `at` on that have a bit in `places`, after `count` others. Gives the new count. */
// @inline
export function list(at: u32, places: u32, count: u32): u32 {
  for (; places !== 0; places &= places - 1) store<u16>(count++ << 1, at + ctz(places), CANDIDATES);
  return count;
}

/** A bit for each lane that is not 0. */
// @inline
function nonZero(lanes: v128): u32 {
  return i8x16.bitmask(i8x16.eq(lanes, i8x16.splat(0))) ^ 0xffff;
}

/** A vector of `byte`. V8 rebuilds a constant vector in every round of a loop, but keeps a computed one in a register. */
// @inline
export function computed(byte: u32, end: u32): v128 {
  return i8x16.splat(end ? <i8>byte : 0);
}

// @inline
function equals(at: u32, wanted: v128, caseBit: v128, folds: bool): v128 {
  const bytes = v128.load(at, INPUT);
  return i8x16.eq(folds ? v128.or(bytes, caseBit) : bytes, wanted);
}

/** For a lone prefix: compares two of its bytes. `folds` is a constant wherever it is inlined. */
// @inline
function sieveOne(end: u32, folds: bool): u32 {
  const near = set().near;
  const far = farOffset();
  const caseBit = computed(folds ? CASE_BIT : 0, end);
  const first = v128.or(i8x16.splat(<i8>set().nearByte), caseBit);
  const last = v128.or(i8x16.splat(<i8>set().farByte), caseBit);
  let count: u32 = 0;
  for (let at: u32 = 0; at < end; at += 32) {
    const low = v128.and(equals(at + near, first, caseBit, folds), equals(at + far, last, caseBit, folds));
    const high = v128.and(
      equals(at + near + 16, first, caseBit, folds),
      equals(at + far + 16, last, caseBit, folds),
    );
    count = list(at, i8x16.bitmask(low) | (i8x16.bitmask(high) << 16), count);
  }
  return count;
}

/** For each of the 16 bytes at `INPUT + at`, the groups that allow its low half. */
// @inline
function byLowHalf(at: u32, table: v128, half: v128): v128 {
  return i8x16.swizzle(table, v128.and(v128.load(at, INPUT), half));
}

/** The same for two bytes in a row. */
// @inline
function byLowHalves(at: u32, first: v128, second: v128, half: v128): v128 {
  return v128.and(byLowHalf(at, first, half), byLowHalf(at + 1, second, half));
}

/** For prefixes that each have a group to themselves: looks up the low halves of four bytes, in which case plays no part. */
function sieveFew(end: u32): u32 {
  const far = testedOffset(2, FEW_BYTES);
  const half = computed(15, end);
  const a = v128.load(LOW_HALVES);
  const b = v128.load(LOW_HALVES + 16);
  const c = v128.load(LOW_HALVES + 32);
  const d = v128.load(LOW_HALVES + 48);
  let count: u32 = 0;
  for (let at: u32 = 0; at < end; at += 32) {
    const low = v128.and(byLowHalves(at, a, b, half), byLowHalves(at + far, c, d, half));
    const high = v128.and(byLowHalves(at + 16, a, b, half), byLowHalves(at + far + 16, c, d, half));
    if (v128.any_true(v128.or(low, high))) count = list(at, nonZero(low) | (nonZero(high) << 16), count);
  }
  return count;
}

/** For each of 16 bytes, the groups that allow both its halves. */
// @inline
function byHalves(at: u32, byLow: v128, byHigh: v128, half: v128): v128 {
  const high = i8x16.swizzle(byHigh, v128.and(i16x8.shr_u(v128.load(at, INPUT), 4), half));
  return v128.and(byLowHalf(at, byLow, half), high);
}

/** For any prefixes: looks up both halves of three bytes. */
function sieveMany(end: u32): u32 {
  const far = farOffset();
  const half = computed(15, end);
  const low0 = v128.load(HALVES);
  const high0 = v128.load(HALVES + 16);
  const low1 = v128.load(HALVES + 32);
  const high1 = v128.load(HALVES + 48);
  const low2 = v128.load(HALVES + 64);
  const high2 = v128.load(HALVES + 80);
  let count: u32 = 0;
  for (let at: u32 = 0; at < end; at += 16) {
    const firstTwo = v128.and(byHalves(at, low0, high0, half), byHalves(at + 1, low1, high1, half));
    count = list(at, nonZero(v128.and(firstTwo, byHalves(at + far, low2, high2, half))), count);
  }
  return count;
}

/** Runs the quickest sieve that suits the set. */
export function sieve(end: u32): u32 {
  if (set().folding === Folding.AnyCase) return sieveMany(end);
  if (set().count === 1 && set().shortest >= 3)
    return set().folding === Folding.Exact ? sieveOne(end, false) : sieveOne(end, true);
  return set().count <= GROUPS && set().shortest >= FEW_BYTES ? sieveFew(end) : sieveMany(end);
}
