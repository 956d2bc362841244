// The bytes of an index file. docs/stored-formats.md describes them.
import { crc32 } from "../checksum";
import type { Fingerprint } from "../fingerprint";

export const INDEX_VERSION = 1;
/** "XIOI", little-endian. */
export const MAGIC = 0x494f4958;
export const HEADER_BYTES = 8;
export const FOOTER_BYTES = 12;
export const ENTRY_BYTES = 52;
export const PAGE_ENTRIES = 256;

/** A block at which decoding can start, and the first record that starts after its first byte. */
export interface Entry {
  readonly block: number;
  readonly decoded: number;
  /** How many records come before that record, and its decoded offset. */
  readonly recordNumber: number;
  readonly recordOffset: number;
  /** Where in the index the block's state is, as a gzip member, and the CRC-32 of that; 0 for none. */
  readonly stateOffset: number;
  readonly stateLength: number;
  readonly stateCrc: number;
}

/** What an index says of the whole file. It is stored as JSON. */
export interface Summary {
  readonly file: Fingerprint;
  readonly decodedSize: number;
  readonly blocks: number;
  readonly records: number;
  /** The key of the record format that was counted; null if entries have no record numbers. */
  readonly delimiter: string | null;
  readonly checkpoints: number;
  /** The offset in the index of each page of entries. */
  readonly pages: number[];
}

const WIDE = ["block", "decoded", "recordNumber", "recordOffset", "stateOffset"] as const;

/** The checksum of the summary and of each state. */
export const checksumOf = (bytes: Uint8Array): number => crc32(bytes);

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export function packWords(...words: number[]): Uint8Array {
  const bytes = new Uint8Array(words.length * 4);
  for (const [i, word] of words.entries()) viewOf(bytes).setUint32(i * 4, word, true);
  return bytes;
}

/** An entry's CRC starts from its number, so that it is right only in its own place. */
export function packEntry(entry: Entry, number: number): Uint8Array {
  const bytes = new Uint8Array(ENTRY_BYTES);
  for (const [i, field] of WIDE.entries()) viewOf(bytes).setBigUint64(i * 8, BigInt(entry[field]), true);
  bytes.set(packWords(entry.stateLength, entry.stateCrc), 40);
  bytes.set(packWords(crc32(bytes.subarray(0, 48), number)), 48);
  return bytes;
}

/** Undefined if the entry is damaged. */
export function unpackEntry(bytes: Uint8Array, number: number): Entry | undefined {
  const view = viewOf(bytes);
  if (view.getUint32(48, true) !== crc32(bytes.subarray(0, 48), number)) return undefined;
  const [block, decoded, recordNumber, recordOffset, stateOffset] = WIDE.map((_, i) =>
    Number(view.getBigUint64(i * 8, true)),
  );
  const [stateLength, stateCrc] = [view.getUint32(40, true), view.getUint32(44, true)];
  return { block, decoded, recordNumber, recordOffset, stateOffset, stateLength, stateCrc };
}
