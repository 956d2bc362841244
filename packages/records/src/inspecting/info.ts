import type { FormatName } from "@x/codec";
import { formatNamed } from "@x/codec/internal";
import { isDamage } from "../file/damage";
import type { StoredFile } from "../file/stored-file";
import type { ProgressOptions, RecordOptions } from "../options";
import { peekHead } from "../reading/head";
import { readDialect } from "../reading/passage";
import { decodePieces } from "../reading/pieces";
import { checkRecordOptions, type Dialect, resolveDialect } from "../text/dialect";
import { adviceFor } from "./advice";

/** Unless asked to, `info` decodes a file only if it is this small, and gives up if it grows too large. */
const SMALL_LOCAL = 32 * 2 ** 20;
const SMALL_REMOTE = 2 ** 20;
const SMALL_DECODED = 256 * 2 ** 20;

/** How much `info` reads to describe a file. */
export interface InfoOptions extends ProgressOptions, Pick<RecordOptions, "delimiter" | "encoding"> {
  /** Whether to decode the file for its decoded size and blocks. By default only a small file is. */
  scan?: boolean;
}

/** What is known of a file, and what can be done with it without decoding all that comes before. */
export interface FileInfo {
  readonly format: FormatName;
  /** From the byte-order mark, the options, or the look of UTF-16. Otherwise UTF-8, which is not checked. */
  readonly encoding: string;
  /** Stored bytes. Absent for a stream. */
  readonly size?: number;
  /** Absent, like `blocks`, for a compressed file that has no index and was not scanned. */
  readonly decodedSize?: number;
  /** What a block is in this format, in words for people. */
  readonly blockKind: string;
  /** How many blocks hold data. */
  readonly blocks?: number;
  /** The index in use. It has `records` if it counted them by this delimiter. */
  readonly index?: { readonly name: string; readonly checkpoints: number; readonly records?: number };
  /** Everything works in every file. These need not decode all that comes before. */
  readonly fast: {
    /** Decoding on several threads. */
    readonly threads: boolean;
    /** A split costs about its share. */
    readonly split: boolean;
    /** `readAt` and ranges of decoded bytes. */
    readonly range: boolean;
    readonly skip: boolean;
    readonly tail: boolean;
    readonly lookup: boolean;
  };
  /** What would make the rest fast, in sentences for a user of the command. */
  readonly advice: string[];
}

interface Measures {
  readonly decodedSize?: number;
  readonly blocks?: number;
}

async function scanBlocks(
  file: StoredFile,
  options: InfoOptions,
  most: number,
): Promise<Measures & { dialect: Dialect }> {
  const settings = await checkRecordOptions(options);
  const { head, pieces } = await peekHead(decodePieces(file, { everyBlock: true }, options), false);
  const dialect = resolveDialect(settings, head);
  let [block, blocks, decodedSize] = [-1, 0, 0];
  for await (const piece of pieces) {
    blocks += Number(piece.block !== block);
    block = piece.block;
    decodedSize += piece.bytes.length;
    if (decodedSize > most) return { dialect };
  }
  return { dialect, decodedSize, blocks: file.format === "plain" ? decodedSize : blocks };
}

async function measure(
  file: StoredFile,
  options: InfoOptions,
  known?: Measures,
): Promise<Measures & { dialect: Dialect }> {
  const { size, canSeek } = file;
  const measures = file.format === "plain" && canSeek ? { decodedSize: size, blocks: size } : known;
  const isSmall = (size ?? 0) <= (file.isRemote ? SMALL_REMOTE : SMALL_LOCAL);
  const scans = options.scan ?? isSmall;
  if (canSeek && (measures || !scans)) return { ...measures, dialect: await readDialect(file, options) };
  return scanBlocks(file, options, options.scan ? Number.POSITIVE_INFINITY : scans ? SMALL_DECODED : 0);
}

/** Whether a block starts after the file's first sixteenth. An xz file's own index answers that at once. */
async function hasLaterBlock(file: StoredFile, { signal }: InfoOptions): Promise<boolean> {
  const start = Math.max(64, Math.ceil((file.size as number) / 16));
  try {
    for await (const _ of decodePieces(file, { start, aheadUntil: start, threads: 1 }, { signal }))
      return true;
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return false;
}

/** zstd, LZ4 and xz often hold one huge frame or block, so nothing is promised until more were seen. */
async function isInBlocks(
  file: StoredFile,
  blocks: number | undefined,
  options: InfoOptions,
): Promise<boolean> {
  const { access } = formatNamed(file.format);
  if (access !== "direct") return access === "walk" && (blocks ?? 0) > 1;
  if (file.format === "xz" && blocks === undefined) return file.canSeek && hasLaterBlock(file, options);
  return file.format === "plain" || blocks !== 1;
}

export async function readInfo(file: StoredFile, options: InfoOptions): Promise<FileInfo> {
  file.checkOpen(options);
  const { access, block, needsState } = formatNamed(file.format);
  const index = await file.index();
  const { dialect, decodedSize, blocks } = await measure(file, options, index?.summary);
  const isPlain = file.format === "plain";
  const isIndexed = index !== undefined && (index.summary.checkpoints > 0 || isPlain);
  const hasBlocks = await isInBlocks(file, blocks, options);
  const jumps = file.canSeek && dialect.isSplittable && (hasBlocks || isIndexed);
  const info = {
    format: file.format,
    encoding: dialect.encoding,
    size: file.size,
    decodedSize,
    blockKind: block,
    blocks,
    index: index && {
      name: index.name,
      checkpoints: index.summary.checkpoints,
      records: index.counts(dialect) ? index.summary.records : undefined,
    },
    fast: {
      threads: access === "decode" ? needsState === true && isIndexed : !isPlain && (hasBlocks || isIndexed),
      split: jumps,
      range: file.canSeek && (isPlain || isIndexed),
      skip: isIndexed && index.counts(dialect),
      tail: jumps,
      lookup: jumps && (access === "direct" || isIndexed) && dialect.encoding === "utf-8",
    },
  };
  return { ...info, advice: adviceFor(file, info, dialect) };
}
