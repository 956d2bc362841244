// Formats that xio knows of and does not read. Their bytes would otherwise be counted as lines.
import { looksBinary } from "./binary";

export interface ForeignFormat {
  /** With its article, to follow "this is". */
  readonly title: string;
  /** Whether even a read of its bytes is refused, unless the format is given as plain. */
  readonly refusesBytes?: true;
  /** Set for the one that `@x/archive` reads, if it can seek in it. */
  readonly isZip?: true;
}

interface Signature extends ForeignFormat {
  readonly magic: string;
  /** A further test, where text could start with the magic. */
  readonly confirm?: (head: Uint8Array) => boolean;
}

/** The .lzma header (lzma-file-format.txt in XZ Utils): properties, dictionary size, decoded size. */
function isLzma(head: Uint8Array): boolean {
  // The range coder's first byte is zero.
  if (head.length < 14 || head[0] > 224 || head[13] !== 0) return false;
  const view = new DataView(head.buffer, head.byteOffset);
  const dictionary = view.getUint32(1, true);
  const hasUsualProperties = head[0] === 0x5d;
  if (dictionary < 4096 || dictionary % 1024 !== 0) return false;
  const isSizeUnknown = view.getBigInt64(5, true) === -1n;
  return isSizeUnknown || (hasUsualProperties && view.getBigUint64(5, true) < 2n ** 48n);
}

const LONGEST_MAGIC = 16;

const SIGNATURES: readonly Signature[] = [
  { title: "a zip archive", magic: "PK\x03\x04", refusesBytes: true, isZip: true },
  { title: "a zip archive", magic: "PK\x05\x06", refusesBytes: true, isZip: true },
  { title: "a zip archive", magic: "PK\x07\x08", refusesBytes: true, isZip: true },
  { title: "a 7z archive", magic: "7z\xbc\xaf\x27\x1c", refusesBytes: true },
  { title: "a rar archive", magic: "Rar!\x1a\x07", refusesBytes: true },
  { title: "a Parquet file", magic: "PAR1\x15", refusesBytes: true },
  { title: "a compress (.Z) file", magic: "\x1f\x9d", refusesBytes: true },
  { title: "an lzip file", magic: "LZIP\x01", refusesBytes: true },
  { title: "an lzop file", magic: "\x89LZO\0\r\n", refusesBytes: true },
  { title: "an lzma file", magic: "\x5d\0\0\x80\0", refusesBytes: true },
  { title: "a framed Snappy (.sz) file", magic: "\xff\x06\0\0sNaPpY", refusesBytes: true },
  { title: "an lzma file", magic: "", confirm: isLzma },
  { title: "an S2 file", magic: "\xff\x06\0\0S2sTwO" },
  { title: "a MinLZ file", magic: "\xff\x06\0\0MinLz" },
  { title: "a mozlz4 file", magic: "mozLz40\0" },
  { title: "Snappy in xerial's (snappy-java's) blocks", magic: "\x82SNAPPY\0" },
  {
    title: "LZ4 in lz4-java's blocks",
    magic: "LZ4Block",
    confirm: (head) => head.subarray(9, 21).includes(0) || looksBinary(head),
  },
  {
    title: "an Avro file",
    magic: "Obj\x01",
    confirm: (head) => asLatin1(head).includes("avro.") || looksBinary(head),
  },
  { title: "a Hadoop SequenceFile", magic: "SEQ", confirm: (head) => head[3] >= 4 && head[3] <= 6 },
  {
    title: "an ORC file",
    magic: "ORC",
    // It goes on with protocol buffers, or with the three-byte header of a compressed chunk.
    confirm: (head) => looksBinary(head) || (head.subarray(3, 12).includes(0) && head.includes(0x12)),
  },
  { title: "an Arrow file", magic: "ARROW1\0\0" },
  // A stream's first message: the continuation marker, and the length of a schema.
  {
    title: "an Arrow stream",
    magic: "\xff\xff\xff\xff",
    confirm: (head) => head[4] % 8 === 0 && head[7] === 0,
  },
  { title: "an Arrow (Feather) file", magic: "FEA1\0\0\0\0" },
];

/** The bytes as characters of the same codes. Spreading them would take ten times as long. */
export const asLatin1 = (bytes: Uint8Array): string => Reflect.apply(String.fromCharCode, null, bytes);

/** The format that xio does not read, if `head`, of 4 KiB at most, is the start of one. */
export function foreignFormatOf(head: Uint8Array): ForeignFormat | undefined {
  const start = asLatin1(head.subarray(0, LONGEST_MAGIC));
  return SIGNATURES.find(({ magic, confirm }) => start.startsWith(magic) && (confirm?.(head) ?? true));
}

/** The names that promise such a format. */
export const FOREIGN_NAMINGS: readonly { ending: RegExp; title: string }[] = [
  { ending: /\.zip$/, title: "zip" },
  { ending: /\.7z$/, title: "7z" },
  { ending: /\.rar$/, title: "rar" },
  { ending: /\.lzma$/, title: "lzma" },
];
