// The literals and matches of a deflate block (RFC 1951, section 3.2.3). One loop serves both ways of decoding:
// with `makesTokens` it notes each match instead of copying it. That is a constant wherever it is inlined.
import { putSequence } from "./ahead/sequence.as";
import { INPUT, LITERALS, OUTPUT, OUTPUT_LIMIT, SEQUENCES, TOKEN_CAPACITY } from "./layout.as";
import { copyMatch } from "./matches.as";
import { bitsAt, place, Status } from "./state.as";
import {
  DISTANCE_BITS,
  DISTANCE_TABLE,
  END_OF_BLOCK,
  LENGTH_BITS,
  LENGTH_TABLE,
  LITERAL,
  RARE,
  SUBTABLE,
} from "./tables.as";

/** One turn of the fast loop consumes under 16 bytes, and has 8 more in its bit buffer. */
const FAST_MARGIN: u32 = 32;

/** Short stretches let the engine swap in optimised code, which it does only between calls. */
const OUTPUT_STRETCH: usize = 16384;
/** At two bits a match, the tokens of this much input fit in the slack after their room. */
const INPUT_STRETCH: u32 = 4096;

/** `bits` here always starts with this many spent bits, so that masking it gives an entry's offset at once. */
const LAG = 2;

// @inline
function lengthEntry(bits: u64): u32 {
  return load<u32>(<u32>bits & (((1 << LENGTH_BITS) - 1) << LAG), LENGTH_TABLE);
}

// @inline
function distanceEntry(bits: u64): u32 {
  return load<u32>(<u32>bits & (((1 << DISTANCE_BITS) - 1) << LAG), DISTANCE_TABLE);
}

/** The entry in the second table that `entry` points to, for the bits after the first table's. */
// @inline
function secondEntry(table: usize, entry: u32, bits: u64): u32 {
  return load<u32>(table + (((entry >> 16) + ((<u32>bits >> LAG) & ((1 << ((entry >> 8) & 15)) - 1))) << 2));
}

/** A length or distance: its base, plus the extra bits after its code. Shift counts are taken modulo 32. */
// @inline
function decoded(entry: u32, bits: u64): u32 {
  return (entry >> 16) + (((<u32>bits >> LAG) & ~(-1 << entry)) >> (entry >> 8));
}

/**
 * Decodes while there is surely input and room for a whole turn, for one stretch. It stops before
 * anything unusual, the end of the block included, and leaves that to `decodeOne`.
 */
// @inline
function decodeFast(makesTokens: bool): void {
  let inLimit = (place().endBit >> 3) - FAST_MARGIN;
  let out = place().out;
  let sequence = place().sequence;
  let literal = place().literal;
  if (makesTokens) inLimit = min(inLimit, (place().bit >> 3) + INPUT_STRETCH);
  const outLimit = min<usize>(out + OUTPUT_STRETCH, OUTPUT_LIMIT);
  const start = place().bit - LAG;
  let at = start >> 3;
  // `count` bits of `bits` are accounted for. Only its low 6 bits matter, so whole entries are subtracted.
  let bits = load<u64>(at, INPUT) >> (start & 7);
  let count: u32 = 56 - (start & 7);
  let entry = lengthEntry(bits);
  at += 7;

  do {
    bits |= load<u64>(at, INPUT) << count;
    at += (~count >> 3) & 7;
    count |= 56;
    if (entry & LITERAL) {
      store<u8>(out, entry >> 16);
      bits >>= entry;
      count -= entry;
      entry = lengthEntry(bits);
      out++;
      if (entry & LITERAL) {
        store<u8>(out, entry >> 16);
        bits >>= entry;
        count -= entry;
        entry = lengthEntry(bits);
        out++;
        if (entry & LITERAL) {
          store<u8>(out, entry >> 16);
          bits >>= entry;
          count -= entry;
          entry = lengthEntry(bits);
          out++;
          continue;
        }
      }
      bits |= load<u64>(at, INPUT) << count;
      at += (~count >> 3) & 7;
      count |= 56;
    }
    if (entry & RARE) {
      if (!(entry & SUBTABLE)) break;
      entry = secondEntry(LENGTH_TABLE, entry, bits >> LENGTH_BITS);
      if (entry & RARE) break;
      if (entry & LITERAL) {
        store<u8>(out++, entry >> 16);
        bits >>= entry + LENGTH_BITS;
        count -= entry + LENGTH_BITS;
        entry = lengthEntry(bits);
        continue;
      }
      entry += LENGTH_BITS * 0x101;
    }
    const rest = bits >> entry;
    let second = distanceEntry(rest);
    if (second & RARE) {
      if (!(second & SUBTABLE)) break;
      second = secondEntry(DISTANCE_TABLE, second, rest >> DISTANCE_BITS) + DISTANCE_BITS * 0x101;
      if (second & RARE) break;
    }
    const length = decoded(entry, bits);
    const distance = decoded(second, rest);
    if (!makesTokens && out - distance < OUTPUT) break;
    // A match takes at most 48 of the 62 bits that a refill leaves valid, so the next code is at hand.
    bits = rest >> second;
    count -= entry + second;
    entry = lengthEntry(bits);
    if (makesTokens) {
      sequence = putSequence(sequence, out - literal, length, distance);
      literal = out;
    } else {
      copyMatch(out, distance, length);
      out += length;
    }
  } while (at < inLimit && (makesTokens || out < outLimit));

  if (makesTokens) {
    place().sequence = sequence;
    place().literal = literal;
  }
  place().out = out;
  place().bit = (at << 3) - (count & 63) + LAG;
}

/** Decodes one literal or match with every check. The place moves only if all its bits are there. */
function decodeOne(makesTokens: bool): Status {
  const at = place();
  const bits = bitsAt(at.bit) << LAG;
  let entry = lengthEntry(bits);
  if (entry & SUBTABLE) entry = secondEntry(LENGTH_TABLE, entry, bits >> LENGTH_BITS) + LENGTH_BITS * 0x101;
  let bit = at.bit + (entry & 63);
  if (bit > at.endBit) return Status.NeedsInput;
  if (entry & (LITERAL | END_OF_BLOCK)) {
    at.bit = bit;
    if (entry & END_OF_BLOCK) return Status.BlockEnd;
    store<u8>(at.out++, entry >> 16);
    return Status.Going;
  }
  if (entry & RARE) return Status.BadSymbol;

  const rest = bits >> entry;
  let second = distanceEntry(rest);
  if (second & SUBTABLE)
    second = secondEntry(DISTANCE_TABLE, second, rest >> DISTANCE_BITS) + DISTANCE_BITS * 0x101;
  bit += second & 63;
  if (bit > at.endBit) return Status.NeedsInput;
  if (second & RARE) return Status.BadSymbol;
  const distance = decoded(second, rest);
  const length = decoded(entry, bits);
  if (makesTokens) {
    at.sequence = putSequence(at.sequence, at.out - at.literal, length, distance);
    at.literal = at.out;
  } else {
    if (at.out - distance < OUTPUT) return Status.BadDistance;
    copyMatch(at.out, distance, length);
    at.out += length;
  }
  at.bit = bit;
  return Status.Going;
}

function inflateStretch(): void {
  decodeFast(false);
}

function tokenizeStretch(): void {
  decodeFast(true);
}

// @inline
function isFarFromEdges(): bool {
  return place().bit >= <u32>LAG && place().bit + FAST_MARGIN * 16 < place().endBit;
}

/** Decodes to the end of the block, the input or the output. */
export function decodeSymbols(): Status {
  let status = Status.Going;
  while (status === Status.Going) {
    if (place().out >= OUTPUT_LIMIT) return Status.OutputFull;
    if (isFarFromEdges()) inflateStretch();
    status = decodeOne(false);
  }
  return status;
}

function hasRoomForTokens(): bool {
  return place().out < LITERALS + TOKEN_CAPACITY && place().sequence < SEQUENCES + TOKEN_CAPACITY;
}

/** Makes tokens to the end of the block, the input or their room. */
export function tokenizeSymbols(): Status {
  let status = Status.Going;
  while (status === Status.Going) {
    if (!hasRoomForTokens()) return Status.OutputFull;
    if (isFarFromEdges()) tokenizeStretch();
    status = decodeOne(true);
  }
  return status;
}
