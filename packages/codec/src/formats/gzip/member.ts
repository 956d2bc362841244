// What surrounds the deflate stream of a gzip member (RFC 1952, section 2.3).
import { crc32InScript } from "../../checksum/crc32-in-script";
import type { Reading } from "../../engine/decoder";
import { corrupt, trailingData, truncated } from "../../engine/faults";
import type { Input } from "../../engine/input";
import type { Steps } from "../../engine/steps";
import { inflateAsBlock } from "../../inflate/deflate-stream";
import type { Inflation } from "../../inflate/inflation";
import { uint16 } from "../little-endian";
import { TRAILER_BYTES, trailerMismatch } from "./trailer";

const FIXED_HEADER = 10;
const DEFLATE = 8;
const FHCRC = 2;
const FEXTRA = 4;
const FNAME = 8;
const FCOMMENT = 16;
const RESERVED = 0xe0;

function* demand(input: Input, count: number): Steps<Uint8Array> {
  if (!(yield* input.need(count))) throw truncated("gzip", input.filled);
  return input.view;
}

const isMagic = (bytes: Uint8Array): boolean => bytes[0] === 0x1f && (bytes.length < 2 || bytes[1] === 0x8b);

/** The length of the header at `at`, if it is whole and sound, and has no comment or CRC. Otherwise 0. */
export function usualHeaderLength(bytes: Uint8Array, at: number): number {
  const flags = bytes[at + 3];
  if (bytes[at] !== 0x1f || bytes[at + 1] !== 0x8b || bytes[at + 2] !== DEFLATE) return 0;
  if (flags & (FHCRC | FCOMMENT | RESERVED) || at + FIXED_HEADER + 2 > bytes.length) return 0;
  let end = at + FIXED_HEADER;
  if (flags & FEXTRA) end += 2 + uint16(bytes, end);
  if (flags & FNAME) end = bytes.indexOf(0, end) + 1;
  return end > 0 && end < bytes.length ? end - at : 0;
}

export function* readHeader(input: Input): Steps {
  const start = input.position;
  if (!isMagic(yield* demand(input, 2))) throw corrupt("gzip", start, "there is no gzip header");
  const [, , method, flags] = yield* demand(input, FIXED_HEADER);
  if (method !== DEFLATE || flags & RESERVED)
    throw corrupt("gzip", start, "the header has an unknown method or flag");

  let crc = 0;
  const take = (count: number): void => {
    if (flags & FHCRC) crc = crc32InScript(input.view.subarray(0, count), crc);
    input.skip(count);
  };
  take(FIXED_HEADER);
  if (flags & FEXTRA) {
    const length = 2 + uint16(yield* demand(input, 2), 0);
    yield* demand(input, length);
    take(length);
  }
  for (const field of [FNAME, FCOMMENT]) {
    for (let end = flags & field ? -1 : 0; end < 0; ) {
      end = (yield* demand(input, 1)).indexOf(0);
      take(end < 0 ? input.available : end + 1);
    }
  }
  if (flags & FHCRC) {
    if (uint16(yield* demand(input, 2), 0) !== (crc & 0xffff))
      throw corrupt("gzip", start, "the header's CRC is wrong");
    input.skip(2);
  }
}

/** Checks the trailer against the CRC and the length of what was decoded. */
export function* readTrailer(input: Input, crc: number, length: number): Steps {
  const wrong = trailerMismatch(yield* demand(input, TRAILER_BYTES), 0, crc, length);
  if (wrong) throw corrupt("gzip", input.position, `the ${wrong} of the member that ends here is wrong`);
  input.skip(TRAILER_BYTES);
}

/** After a member: skips zeros, and tells whether another follows. */
export function* findNextMember(input: Input, { single, trailing }: Reading): Steps<boolean> {
  if (single || !(yield* input.skipZeros())) return false;
  yield* input.need(2);
  if (isMagic(input.view)) return true;
  if (trailing === "ignore") return false;
  throw trailingData("gzip", input.position);
}

/** Inflates and checks one whole member, all of whose bytes belong to `block`. */
export function* inflateMember(input: Input, inflation: Inflation, block: number): Steps {
  yield* readHeader(input);
  inflation.begin();
  const length = yield* inflateAsBlock(input, inflation, "gzip", block);
  yield* readTrailer(input, inflation.crc, length);
}
