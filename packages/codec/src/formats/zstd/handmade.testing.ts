// For tests: frames that the zstd tool does not write, and reads that end in a fault.
import { type Channel, openSource, type Source, type XioError } from "@x/channel";
import { type ReadBlocksOptions, readBlocks } from "../../read-blocks";

type Bytes = ArrayLike<number>;

export const join = (...parts: Bytes[]): Buffer =>
  Buffer.concat(parts.map((part) => (part instanceof Uint8Array ? part : Uint8Array.from(part))));

export const little = (value: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => Math.floor(value / 256 ** i) % 256);

export const MAGIC: number[] = little(0xfd2fb528, 4);

const block = (type: number, size: number, content: Bytes): Buffer =>
  join(little(size * 8 + type * 2, 3), content);
export const raw = (content: string | Uint8Array): Buffer =>
  block(0, Buffer.byteLength(content), Buffer.from(content));
export const run = (byte: number, count: number): Buffer => block(1, count, [byte]);
export const compressed = (...parts: Bytes[]): Buffer => block(2, join(...parts).length, join(...parts));

/** A block of raw literals and `count` sequences whose three codes are constant. `extras` are [value, bits]. */
export function constantSequences(
  literals: string | Uint8Array,
  count: number,
  [literalCode, offsetCode, matchCode]: number[],
  extras: number[][] = [],
): Buffer {
  let bits = extras.reduce((sum, [value, width]) => (sum << BigInt(width)) | BigInt(value), 1n);
  const stream = [];
  for (; bits > 0n; bits >>= 8n) stream.push(Number(bits & 255n));
  const tables = [0x54, literalCode, offsetCode, matchCode];
  const header = little(literals.length * 16 + 12, 3);
  return compressed(header, Buffer.from(literals), sequenceCount(count), tables, stream);
}

function sequenceCount(count: number): number[] {
  if (count < 128) return [count];
  return count < 0x7f00 ? [128 + (count >> 8), count & 255] : [255, ...little(count - 0x7f00, 2)];
}

/** A block that is one match of 34 bytes. */
export function match(offset: number): Buffer {
  const code = Math.floor(Math.log2(offset + 3));
  return constantSequences("", 1, [0, code, 31], [[offset + 3 - 2 ** code, code]]);
}

/** A frame without a checksum. */
export function frame(
  blocks: Buffer[],
  { windowLog = 17, size }: { windowLog?: number; size?: number } = {},
): Buffer {
  const header = [
    size === undefined ? 0 : 0xc0,
    (windowLog - 10) * 8,
    ...(size === undefined ? [] : little(size, 8)),
  ];
  const bytes = Buffer.concat([join(MAGIC, header), ...blocks]);
  bytes[bytes.length - blocks[blocks.length - 1].length] |= 1;
  return bytes;
}

export const skippable = (content: Bytes, variant = 0): Buffer =>
  join(little(0x184d2a50 + variant, 4), little(content.length, 4), content);

/** `sizes` are the decoded ones. */
export function seekTable(lengths: number[], withChecksums = false, sizes: number[] = []): Buffer {
  const entries = lengths.flatMap((length, i) => [
    ...little(length, 4),
    ...little(sizes[i] ?? 0, withChecksums ? 8 : 4),
  ]);
  return skippable(
    join(entries, little(lengths.length, 4), [withChecksums ? 0x80 : 0], little(0x8f92eab1, 4)),
    0xe,
  );
}

/** What was delivered, from which frames, and the error that came after it. */
export async function read(
  stored: Uint8Array | Source | Channel,
  options?: ReadBlocksOptions,
): Promise<{ bytes: Buffer; blocks: number[]; error?: XioError }> {
  const source = stored instanceof Uint8Array ? await openSource(stored) : undefined;
  const parts: Buffer[] = [];
  const blocks = new Set<number>();
  let error: XioError | undefined;
  try {
    for await (const piece of await readBlocks(source ?? (stored as Source | Channel), {
      threads: 1,
      ...options,
    })) {
      parts.push(Buffer.from(piece.bytes));
      blocks.add(piece.block);
    }
  } catch (thrown) {
    error = thrown as XioError;
  }
  await source?.close();
  return { bytes: Buffer.concat(parts), blocks: [...blocks], error };
}
