import type { FormatName } from "@x/codec";
import { formatNamed } from "@x/codec/internal";
import type { StoredFile } from "../file/stored-file";
import type { ProgressOptions, RecordOptions } from "../options";
import { peekHead } from "../reading/head";
import { readDialect } from "../reading/passage";
import { decodePieces } from "../reading/pieces";
import { checkRecordOptions, type Dialect, resolveDialect } from "../text/dialect";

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
  readonly encoding: string;
  /** Stored bytes. Sizes and counts are absent where they are not known. */
  readonly size?: number;
  readonly decodedSize?: number;
  /** What a block is in this format, and how many hold data. */
  readonly block: string;
  readonly blocks?: number;
  readonly index?: { readonly name: string; readonly checkpoints: number; readonly records?: number };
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
  /** What would make the rest fast. */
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

function adviceFor(
  file: StoredFile,
  { fast, blocks, index }: Omit<FileInfo, "advice">,
  dialect: Dialect,
): string[] {
  const slow = Object.entries(fast).filter(([name, isFast]) => !isFast && name !== "threads");
  const { access } = formatNamed(file.format);
  if (!file.canSeek) return ["Save it to a file, so that it can be split and sought."];
  if (!dialect.isSplittable)
    return ["Convert it to UTF-8: its record ends can be found only from the start."];
  if (slow.length === 0) return [];
  if (access === "none" || blocks === 1 || index?.checkpoints === 0) {
    return ["It has too few blocks to jump in. `xio pack` rewrites it as BGZF, in small blocks."];
  }
  if (access === "walk" && blocks === undefined) {
    return [
      "If it has many blocks (`--scan` counts them), it splits as it is, and `xio index` makes the rest fast.",
      "If it has one, `xio pack` rewrites it as BGZF, in small blocks.",
    ];
  }
  const names = slow.map(([name]) => name).join(", ");
  const advice = [
    `\`xio index\` makes these fast: ${names}${access === "decode" && !index ? ", threads" : ""}.`,
  ];
  if (!fast.split || access === "walk")
    advice.push("`xio pack` rewrites it as BGZF, which splits without an index.");
  return advice;
}

export async function readInfo(file: StoredFile, options: InfoOptions): Promise<FileInfo> {
  file.checkOpen(options);
  const { access, block } = formatNamed(file.format);
  const index = await file.index();
  const { dialect, decodedSize, blocks } = await measure(file, options, index?.summary);
  const isPlain = file.format === "plain";
  const isIndexed = index !== undefined && (index.summary.checkpoints > 0 || isPlain);
  // A format that is walked often holds one huge frame, so nothing is promised until blocks were seen.
  const hasBlocks = access === "direct" ? isPlain || blocks !== 1 : access === "walk" && (blocks ?? 0) > 1;
  const jumps = file.canSeek && dialect.isSplittable && (hasBlocks || isIndexed);
  const info = {
    format: file.format,
    encoding: dialect.encoding,
    size: file.size,
    decodedSize,
    block,
    blocks,
    index: index && {
      name: index.name,
      checkpoints: index.summary.checkpoints,
      records: index.counts(dialect) ? index.summary.records : undefined,
    },
    fast: {
      threads: !isPlain && (hasBlocks || isIndexed),
      split: jumps,
      range: file.canSeek && (isPlain || isIndexed),
      skip: isIndexed && index.counts(dialect),
      tail: jumps,
      lookup: jumps && (access === "direct" || isIndexed) && dialect.encoding === "utf-8",
    },
  };
  return { ...info, advice: adviceFor(file, info, dialect) };
}
