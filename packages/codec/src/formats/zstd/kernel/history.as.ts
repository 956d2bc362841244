// The decoded bytes of a frame, and the execution of sequences on them (RFC 8878, section 3.1.1.4).
// Places count from `HISTORY`. A block is always written in one run; once the runs pass the size of
// the window, the next starts at 0 again, and matches reach round into the lap before.
import {
  HISTORY,
  LARGEST_BLOCK,
  LITERAL_LENGTH,
  MATCH_LENGTH,
  OFFSET,
  OVERSHOOT,
  PATTERNS,
  SEQUENCE_BYTES,
} from "./layout.as";
import { Status } from "./status.as";

/** Small windows get a longer lap, so that their output comes in large pieces. */
const SHORTEST_LAP: usize = 0x80000;
const PAGE_SHIFT = 16;

/** Where the next byte goes. */
export let written: usize = 0;
let window: usize = 0;
/** The length of the lap before this one, or 0 in the first. */
let lap: usize = 0;
let blockLimit: usize = 0;
let literal: usize = 0;

/** What `executeUsual` compares with. It is in memory, where it takes no registers. */
@unmanaged
class Bounds {
  /** How many offsets from 16 on lie within the window. */
  usualOffsets: usize;
  blockLimit: usize;
  /** The last place from which 32 bytes can be copied without leaving the lap. */
  lastSource: usize;
}

const bounds = changetype<Bounds>(memory.data(12, 4));

/** For each offset under 16, the lanes that repeat its bytes, and the most whole periods in a vector. */
export function preparePatterns(): void {
  for (let offset: usize = 1; offset < 16; offset++) {
    for (let lane: usize = 0; lane < 16; lane++) store<u8>(offset * 16 + lane, lane % offset, PATTERNS);
    store<u8>(offset, 16 - (16 % offset), PATTERNS);
  }
}

export function resetHistory(windowSize: usize): void {
  window = windowSize;
  written = 0;
  lap = 0;
}

/** Whether the next block starts a lap. The overshoot of a copy then stays clear of the window. */
export function isLapFull(): bool {
  return written >= max(window + OVERSHOOT, SHORTEST_LAP);
}

/** Makes room for a block of up to `most` bytes. Pages cost nothing until they are written to. */
export function openBlock(most: usize): bool {
  if (isLapFull()) {
    lap = written;
    written = 0;
  }
  blockLimit = written + most;
  const missing = <i32>((HISTORY + written + LARGEST_BLOCK + OVERSHOOT) >> PAGE_SHIFT) + 1 - memory.size();
  if (missing <= 0) return true;
  const ample = min(memory.size(), <i32>((max(window, written) - written) >> PAGE_SHIFT));
  return memory.grow(missing + ample) >= 0 || memory.grow(missing) >= 0;
}

export function append(from: usize, count: usize): Status {
  if (count > blockLimit - written) return Status.BlockTooLarge;
  memory.copy(HISTORY + written, from, count);
  written += count;
  return Status.Ok;
}

export function appendRun(byte: u8, count: usize): Status {
  if (count > blockLimit - written) return Status.BlockTooLarge;
  memory.fill(HISTORY + written, byte, count);
  written += count;
  return Status.Ok;
}

export function useLiterals(start: usize): void {
  literal = start;
}

/** Appends the literals that no sequence took. Only here is it seen if they took more than there were. */
export function appendLastLiterals(end: usize): Status {
  return literal > end ? Status.BadSequences : append(literal, end - literal);
}

/** Copies the bytes from `done` to `length`, and up to 15 more, from an address to a place at least 16 bytes away. */
// @inline
function copyRest(target: usize, source: usize, done: usize, length: usize): void {
  for (let i = done; i < length; i += 16) v128.store(target + i, v128.load(source + i), HISTORY);
}

/** Executes any one sequence. */
function executeOne(at: usize): Status {
  const literals = load<usize>(at, LITERAL_LENGTH);
  const length = load<usize>(at, MATCH_LENGTH);
  const offset = load<usize>(at, OFFSET);
  const target = written + literals;
  const end = target + length;
  if (end > blockLimit) return Status.BlockTooLarge;
  if (offset - 1 >= window) return Status.BeyondWindow;
  // A lap is longer than any offset, so only the first has too few bytes behind it.
  if (offset > target && lap === 0) return Status.BeforeStart;
  copyRest(written, literal, 0, literals);
  literal += literals;
  written = end;

  let source = target - offset + (offset > target ? lap : 0);
  if (offset - target < length) {
    // The match may run from the end of the lap before into the start of this one.
    for (let i = target; i < end; i++, source++) {
      if (i === offset) source = 0;
      store<u8>(i, load<u8>(source, HISTORY), HISTORY);
    }
  } else if (offset >= 16) {
    copyRest(target, HISTORY + source, 0, length);
  } else {
    const pattern = i8x16.swizzle(v128.load(source, HISTORY), v128.load(offset * 16, PATTERNS));
    const step = <usize>load<u8>(offset, PATTERNS);
    for (let i = target; i < end; i += step) v128.store(i, pattern, HISTORY);
  }
  return Status.Ok;
}

/**
 * Does what `executeOne` does for the sequences `[at, stop)`. It stops early at one that is faulty, has an offset
 * under 16 or comes near the end of the lap before, and gives its address. With no more to do than this, and no
 * call, V8 keeps its state in registers.
 */
function executeUsual(at: usize, stop: usize): usize {
  const behind = lap;
  let out = written;
  let from = literal;
  for (; at < stop; at += SEQUENCE_BYTES) {
    const offset = load<usize>(at, OFFSET);
    if (offset - 16 >= bounds.usualOffsets) break;
    v128.store(out, v128.load(from), HISTORY);
    const literals = load<usize>(at, LITERAL_LENGTH);
    const length = load<usize>(at, MATCH_LENGTH);
    const target = out + literals;
    if (target + length > bounds.blockLimit) break;
    if (literals > 16) copyRest(out, from, 16, literals);
    // A source before the start of the frame wraps round to a huge number.
    const source = target - offset + select<usize>(behind, 0, offset > target);
    if (source > bounds.lastSource) break;
    v128.store(target, v128.load(source, HISTORY), HISTORY);
    v128.store(target, v128.load(source, HISTORY + 16), HISTORY + 16);
    if (length > 32) {
      if (offset - target < length) break;
      copyRest(target, HISTORY + source, 32, length);
    }
    from += literals;
    out = target + length;
  }
  written = out;
  literal = from;
  return at;
}

/** Executes the sequences at `at`. */
export function execute(at: usize, count: u32): Status {
  bounds.usualOffsets = max<usize>(window, 15) - 15;
  bounds.blockLimit = blockLimit;
  bounds.lastSource = lap > 0 ? lap - 32 : blockLimit;
  const stop = at + count * SEQUENCE_BYTES;
  for (at = executeUsual(at, stop); at < stop; at = executeUsual(at + SEQUENCE_BYTES, stop)) {
    const status = executeOne(at);
    if (status !== Status.Ok) return status;
  }
  return Status.Ok;
}
