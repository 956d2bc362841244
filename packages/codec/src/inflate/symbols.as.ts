// The literals and matches of a deflate block (RFC 1951, section 3.2.3). One loop serves both ways of decoding:
// with `makesTokens` it notes each match instead of copying it. That is a constant wherever it is inlined.
import { putSequence } from "./ahead/sequence.as";
import { LITERALS, OUTPUT, OUTPUT_LIMIT, SEQUENCES, TOKEN_CAPACITY } from "./layout.as";
import {
  anyDistanceEntry,
  decoded,
  distanceIn,
  distanceSlot,
  LAG,
  lengthEntry,
  longLengthEntry,
} from "./lookup.as";
import { copyMatch } from "./matches.as";
import { bitsAt, place, Status } from "./state.as";
import { DISTANCE_TABLE, END_OF_BLOCK, HAS_EXTRA, LITERAL, RARE, SUBTABLE } from "./tables.as";

/** The fast loop ends this many bits before the input does. A turn consumes under 128, and loads 64 more. */
const FAST_MARGIN: u32 = 256;
/** No literal or match takes more bits than this for each byte that it gives. */
const MOST_BITS_A_BYTE: u32 = 16;

/** Short stretches let the engine swap in optimised code, which it does only between calls. */
const OUTPUT_STRETCH: usize = 16384;
/** At two bits a match, the tokens of this many bits fit in the slack after their room. */
const INPUT_STRETCH: u32 = 32768;

/**
 * Decodes up to `place().limit`, within which there is surely input and room for a whole turn. It stops before
 * anything unusual, the end of the block included, and leaves that to `decodeOne`.
 *
 * Its time follows the number of its instructions, and the engine has few registers. So it keeps no bit buffer, but loads
 * 55 bits anew in each turn, and it has one limit: of the input for tokens, and of the output otherwise.
 */
// @inline
function decodeFast(makesTokens: bool): void {
  let out = place().out;
  let sequence = place().sequence;
  let literal = place().literal;
  let bit = place().bit - LAG;
  /** The bits in which `entry` was looked up. At least 19 are valid: its own, and those of a distance's look-up. */
  let early = bitsAt(bit);
  let entry = lengthEntry(early);

  do {
    let bits = bitsAt(bit);
    // A code that is found in the first table takes at most 11 bits, and a distance there at most 21.
    if (entry & LITERAL) {
      store<u8>(out++, entry >> 16);
      early = bits >> entry;
      bit += <u8>entry;
      entry = lengthEntry(early);
      if (entry & LITERAL) {
        store<u8>(out++, entry >> 16);
        early >>= entry;
        bit += <u8>entry;
        entry = lengthEntry(early);
        if (entry & LITERAL) {
          store<u8>(out++, entry >> 16);
          early >>= entry;
          bit += <u8>entry;
          entry = lengthEntry(early);
          continue;
        }
      }
      bits = bitsAt(bit);
    }
    // With `early`, this look-up need not wait for the load of `bits`.
    const slot = distanceSlot(early >> entry);
    let second = load<u32>(slot, DISTANCE_TABLE);
    let length = entry >> 16;
    let distance: u32;
    if (!((entry | second) & (RARE | HAS_EXTRA))) {
      const rest = bits >> entry;
      distance = distanceIn(slot, second, rest);
      if (!makesTokens && out - distance < OUTPUT) break;
      bit += <u8>(entry + second);
      early = rest >> second;
    } else {
      bits = bitsAt(bit);
      if (entry & SUBTABLE) entry = longLengthEntry(entry, bits);
      if (entry & RARE) break;
      if (entry & LITERAL) {
        store<u8>(out++, entry >> 16);
        early = bits >> entry;
        bit += <u8>entry;
        entry = lengthEntry(early);
        continue;
      }
      length = decoded(entry, bits);
      const rest = bits >> entry;
      second = anyDistanceEntry(rest);
      if (second & RARE) break;
      distance = decoded(second, rest);
      if (!makesTokens && out - distance < OUTPUT) break;
      bit += <u8>(entry + second);
      early = bitsAt(bit);
    }
    entry = lengthEntry(early);
    if (makesTokens) {
      sequence = putSequence(sequence, out - literal, length, distance);
      literal = out;
    } else {
      copyMatch(out, distance, length);
      out += length;
    }
  } while ((makesTokens ? bit : <u32>out) < place().limit);

  if (makesTokens) {
    place().sequence = sequence;
    place().literal = literal;
  }
  place().out = out;
  place().bit = bit + LAG;
}

/** Decodes one literal or match with every check. The place moves only if all its bits are there. */
function decodeOne(makesTokens: bool): Status {
  const at = place();
  const bits = bitsAt(at.bit) << LAG;
  let entry = lengthEntry(bits);
  if (entry & SUBTABLE) entry = longLengthEntry(entry, bits);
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
  const second = anyDistanceEntry(rest);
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
  const at = place();
  const surelyDecodable = (at.endBit - FAST_MARGIN - at.bit) / MOST_BITS_A_BYTE;
  at.limit = <u32>min(at.out + min<usize>(surelyDecodable, OUTPUT_STRETCH), OUTPUT_LIMIT);
  decodeFast(false);
}

function tokenizeStretch(): void {
  const at = place();
  at.limit = min(at.endBit - FAST_MARGIN, at.bit + INPUT_STRETCH);
  decodeFast(true);
}

// @inline
function isFarFromEdges(): bool {
  return place().bit >= <u32>LAG && place().bit + 2 * FAST_MARGIN < place().endBit;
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
