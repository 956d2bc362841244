import type { Entry } from "./entry";
import {
  DATA_DESCRIPTOR_FLAG,
  ENCRYPTED_FLAG,
  FULL_32,
  LOCAL_HEADER_SIGNATURE,
  uint16,
  uint32,
} from "./fields";

/** Section 4.3.7. The name and the extra fields follow these fixed fields. */
const LOCAL = { flags: 6, method: 8, crc: 14, storedSize: 18, size: 22, nameLength: 26, extraLength: 28 };
export const LOCAL_HEADER_BYTES = 30;

const SLASHES = [0x2f, 0x5c];
const FIRST_BEYOND_ASCII = 0x80;

export const localHeaderLength = (bytes: Uint8Array, at = 0): number =>
  LOCAL_HEADER_BYTES + uint16(bytes, at + LOCAL.nameLength) + uint16(bytes, at + LOCAL.extraLength);

/** Some writers on Windows give the two copies of a name different slashes, or different code pages. */
const isSameLetter = (one: number, other: number): boolean =>
  one === other ||
  (one >= FIRST_BEYOND_ASCII && other >= FIRST_BEYOND_ASCII) ||
  (SLASHES.includes(one) && SLASHES.includes(other));

/** The first field in which a local header differs from the directory's entry, if any. */
function differenceFrom(header: Uint8Array, entry: Entry): string | undefined {
  const flags = uint16(header, LOCAL.flags);
  const isSameName =
    uint16(header, LOCAL.nameLength) === entry.rawName.length &&
    entry.rawName.every((byte, i) => isSameLetter(byte, header[LOCAL_HEADER_BYTES + i]));
  if (!isSameName) return "name";
  if (uint16(header, LOCAL.method) !== entry.method) return "method";
  if ((flags ^ entry.flags) & ENCRYPTED_FLAG) return "encryption";
  if (flags & DATA_DESCRIPTOR_FLAG) return undefined;
  // A writer that did not know a value yet, or keeps it in a zip64 field, leaves one of these two.
  const differs = (field: number, value: number): boolean =>
    ![value, 0, FULL_32].includes(uint32(header, field));
  if (differs(LOCAL.crc, entry.crc)) return "CRC";
  return differs(LOCAL.size, entry.size) || differs(LOCAL.storedSize, entry.storedSize) ? "size" : undefined;
}

/** What is wrong with a member's local header, in words that follow the member's name; undefined if nothing is. */
export function faultOfLocalHeader(header: Uint8Array, entry: Entry): string | undefined {
  if (uint32(header, 0) !== LOCAL_HEADER_SIGNATURE) return "has no local header";
  const difference = differenceFrom(header, entry);
  return difference && `has a local header that disagrees with the directory about its ${difference}`;
}
