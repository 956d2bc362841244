// A BGZF member is a gzip member whose extra field states its size (SAM specification, section 4.1).
import { TRAILER_BYTES } from "../gzip/trailer";
import { uint16 } from "../little-endian";

/** Up to the extra field, whose length is the last two of these bytes. */
export const FIXED_HEADER = 12;
export const LARGEST_MEMBER = 65536;
export const FEXTRA = 4;

/** The empty member that ends a complete file (section 4.1.2). */
export const END_MARKER_BYTES = 28;

/** How many bytes `memberSize` needs, given `FIXED_HEADER` of them; 0 if no BGZF member starts here. */
export function headerSize(bytes: Uint8Array, at = 0): number {
  const fits = bytes[at] === 0x1f && bytes[at + 1] === 0x8b && bytes[at + 2] === 8 && bytes[at + 3] & FEXTRA;
  return fits && at + FIXED_HEADER <= bytes.length ? FIXED_HEADER + uint16(bytes, at + 10) : 0;
}

/** The stored size that the header at `at` states; 0 if it is not a whole BGZF header. */
export function memberSize(bytes: Uint8Array, at = 0): number {
  const header = headerSize(bytes, at);
  const end = at + header;
  if (end > bytes.length) return 0;
  for (let field = at + FIXED_HEADER; field + 6 <= end; field += 4 + uint16(bytes, field + 2)) {
    if (bytes[field] !== 0x42 || bytes[field + 1] !== 0x43 || uint16(bytes, field + 2) !== 2) continue;
    const size = uint16(bytes, field + 4) + 1;
    return size > header + TRAILER_BYTES ? size : 0;
  }
  return 0;
}
