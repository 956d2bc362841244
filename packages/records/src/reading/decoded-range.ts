import { checkCount } from "@x/channel/internal";
import type { Checkpoint } from "@x/codec/internal";
import type { StoredFile } from "../file/stored-file";
import type { ProgressOptions } from "../options";
import { decodePieces, type Pieces } from "./pieces";

/** A range shorter than this is read without reading ahead. */
const SHORT_RANGE = 4 * 2 ** 20;

/** The nearest place at or before a decoded offset from which decoding can start. */
export async function entryPoint(file: StoredFile, offset: number): Promise<Omit<Checkpoint, "state">> {
  if (file.format === "plain" && file.canSeek) return { block: offset, decoded: offset };
  return (await (await file.index())?.entryBefore("decoded", offset)) ?? { block: 0, decoded: 0 };
}

/** The decoded bytes `[start, end)`, or as many of them as there are. */
export async function* decodedRange(
  file: StoredFile,
  {
    start,
    end = Number.POSITIVE_INFINITY,
    readAhead = true,
  }: { start: number; end?: number; readAhead?: boolean },
  options: ProgressOptions,
): Pieces {
  checkCount("the range's start", start);
  if (end !== Number.POSITIVE_INFINITY) checkCount("the range's end", end, start);
  file.checkOpen(options);
  if (start === end) return;
  const { block, decoded } = await entryPoint(file, start);
  const isPlain = file.format === "plain";
  const aheadUntil = isPlain ? end : !readAhead || end - decoded < SHORT_RANGE ? block : undefined;
  // With an index even the first span of a gzip file is read through it, so that it is checked.
  const checkpoints = isPlain ? undefined : await file.index();
  let position = decoded;
  for await (const piece of decodePieces(
    file,
    { start: block, known: block, checkpoints, aheadUntil },
    options,
  )) {
    if (checkpoints && position === decoded && block > 0 && piece.block !== block) {
      throw checkpoints.mismatch(new Error(`no block starts at stored byte ${block}`));
    }
    const bytes = piece.bytes.subarray(
      Math.max(0, start - position),
      Math.min(piece.bytes.length, end - position),
    );
    position += piece.bytes.length;
    if (bytes.length > 0) yield { bytes, block: piece.block };
    if (position >= end) return file.assertUnchanged();
  }
}
