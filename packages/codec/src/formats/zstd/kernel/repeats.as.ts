// The three repeat offsets (RFC 8878, section 3.1.1.5). They are the first lanes of a vector, the latest first.
import { REPEAT_RULES } from "./layout.as";

/** The `TAG` of the literal length 0, after which the repeats mean something else. */
export const NO_LITERALS: u32 = 32;
/** Offset values from this one on are not repeats, and are this much less 1 too large. */
const FIRST_NEW: u32 = 4;
const RULES_PER_VALUE: u32 = 2 * NO_LITERALS;

/** Where the vector is kept between sequences. */
export const REPEATS = memory.data(16, 16);

/**
 * Which repeat a sequence uses can't be predicted, so there is no branch for it. The repeats and the
 * offset value share a vector, and a rule says which lanes make the next repeats and what to add.
 */
function defineRule(value: u32, tag: u32, first: u32, second: u32, third: u32, addend: i32): void {
  const rule = REPEAT_RULES + value * RULES_PER_VALUE + tag;
  const lanes = i32x4.mul(i32x4(first, second, third, 3), i32x4.splat(0x04040404));
  v128.store(rule, i32x4.add(lanes, i32x4.splat(0x03020100)));
  store<i32>(rule, addend, 16);
}

export function prepareRepeats(): void {
  defineRule(1, 0, 0, 1, 2, 0);
  defineRule(2, 0, 1, 0, 2, 0);
  defineRule(3, 0, 2, 0, 1, 0);
  defineRule(1, NO_LITERALS, 1, 0, 2, 0);
  defineRule(2, NO_LITERALS, 2, 0, 1, 0);
  defineRule(3, NO_LITERALS, 0, 0, 1, -1);
  defineRule(FIRST_NEW, 0, 3, 0, 1, -3);
  defineRule(FIRST_NEW, NO_LITERALS, 3, 0, 1, -3);
}

export function resetRepeats(): void {
  v128.store(REPEATS, i32x4(1, 4, 8, 0));
}

/** The repeats after a sequence with this offset value and this tag of its literal length. The first is its offset. */
// @inline
export function nextRepeats(repeats: v128, value: u32, tag: u32): v128 {
  const rule = min(value, FIRST_NEW) * RULES_PER_VALUE + tag;
  const moved = i8x16.swizzle(i32x4.replace_lane(repeats, 3, value), v128.load(rule, REPEAT_RULES));
  return i32x4.add(moved, v128.load(rule, REPEAT_RULES + 16));
}
