// The fields of one header block, whose checksum `isTarHeader` has found right.
// The layout is that of POSIX (pax, "ustar Interchange Format"), and where it says GNU, that of the GNU tar
// manual ("Basic Tar Format").
import { XioError } from "@x/channel";
import { decodeUtf8 } from "../members/names";

export const BLOCK_BYTES = 512;

type Field = readonly [start: number, length: number];

const NAME: Field = [0, 100];
const SIZE: Field = [124, 12];
const MODIFIED: Field = [136, 12];
const TYPE_AT = 156;
const MAGIC: Field = [257, 6];
const PREFIX: Field = [345, 155];
/** star shortens the prefix to make room for two times, and signs the end of the block. */
const STAR_PREFIX: Field = [345, 131];
const STAR_SIGNATURE: Field = [508, 4];
/** GNU sparse files: the size with the holes, and whether the map of those goes on in the next block. */
const SPARSE_SIZE: Field = [483, 12];
const MAP_GOES_ON_AT = { header: 482, mapBlock: 504 };

/** GNU: the first byte of a number in base 256 has its top bit set, and the next bit is the sign. */
const BASE_256_BIT = 0x80;
const NEGATIVE_BIT = 0x40;
const SPACE = 0x20;
const DIGIT_ZERO = 0x30;

export interface Header {
  readonly name: string;
  /** The type flag, as one character. */
  readonly type: string;
  /** NaN if the field holds no number, as for the next two. */
  readonly size: number;
  /** In seconds since 1970. */
  readonly modified: number;
  /** These two mean something only for a GNU sparse file. */
  readonly sparseSize: number;
  readonly mapGoesOn: boolean;
}

export const corruptTar = (position: number, problem: string): XioError =>
  new XioError("ERR_CORRUPT", `the tar is damaged at byte ${position}: ${problem}`);

export const cutOffTar = (where: string): XioError =>
  new XioError("ERR_TRUNCATED", `the tar is cut off ${where}`);

export const isZero = (bytes: Uint8Array): boolean => bytes.every((byte) => byte === 0);

/** The text before the first NUL. A tar names no encoding, so what is not UTF-8 is taken as Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const nul = bytes.indexOf(0);
  const text = nul < 0 ? bytes : bytes.subarray(0, nul);
  return decodeUtf8(text) ?? Array.from(text, (byte) => String.fromCharCode(byte)).join("");
}

const textIn = (block: Uint8Array, [start, length]: Field): string =>
  block[start] === 0 ? "" : decodeText(block.subarray(start, start + length));

function base256In(block: Uint8Array, [start, length]: Field): number {
  let value = (block[start] & (NEGATIVE_BIT - 1)) - (block[start] & NEGATIVE_BIT);
  for (let at = start + 1; at < start + length; at++) value = value * 256 + block[at];
  return value;
}

/** Octal digits, with spaces or NULs on either side. A field without digits is 0. */
function octalIn(block: Uint8Array, [start, length]: Field): number {
  const end = start + length;
  let [at, value] = [start, 0];
  while (at < end && (block[at] === SPACE || block[at] === 0)) at++;
  for (; at < end && block[at] !== SPACE && block[at] !== 0; at++) {
    const digit = block[at] - DIGIT_ZERO;
    if (digit < 0 || digit > 7) return Number.NaN;
    value = value * 8 + digit;
  }
  return value;
}

const numberIn = (block: Uint8Array, field: Field): number =>
  block[field[0]] & BASE_256_BIT ? base256In(block, field) : octalIn(block, field);

/** GNU's magic is "ustar ", and its headers have other fields where the prefix would be. */
function prefixIn(block: Uint8Array): string {
  if (block[PREFIX[0]] === 0 || textIn(block, MAGIC) !== "ustar") return "";
  return textIn(block, textIn(block, STAR_SIGNATURE) === "tar" ? STAR_PREFIX : PREFIX);
}

export function parseHeader(block: Uint8Array): Header {
  const [prefix, name] = [prefixIn(block), textIn(block, NAME)];
  return {
    name: prefix ? `${prefix}/${name}` : name,
    type: String.fromCharCode(block[TYPE_AT]),
    size: numberIn(block, SIZE),
    modified: numberIn(block, MODIFIED),
    sparseSize: numberIn(block, SPARSE_SIZE),
    mapGoesOn: block[MAP_GOES_ON_AT.header] !== 0,
  };
}

/** Whether another block of a GNU sparse file's map follows this one. */
export const mapGoesOnAfter = (mapBlock: Uint8Array): boolean => mapBlock[MAP_GOES_ON_AT.mapBlock] !== 0;

/** The bytes that `size` bytes of data take, in whole blocks. */
export const paddedSize = (size: number): number => Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
