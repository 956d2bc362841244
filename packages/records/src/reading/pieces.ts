import { type ByteRange, limitByDelimiter, type PieceReader } from "@x/channel";
import { countCores, formatNamed, type Piece, type PieceOptions } from "@x/codec/internal";
import { isDamage } from "../file/damage";
import type { StoredFile } from "../file/stored-file";
import type { ProgressOptions, ReadOptions } from "../options";

/** Lent pieces, each valid until the next is asked for. Leaving the loop frees the reader. */
export type Pieces = AsyncGenerator<Piece, void, void>;

/** What an index knows that helps a read from stored byte `start`. */
async function hints(file: StoredFile, { start = 0, threads }: PieceOptions): Promise<PieceOptions> {
  const { access, needsState } = formatNamed(file.format);
  if (!needsState) {
    if (start === 0 || access === "direct" || access === "none") return {};
    return { known: (await (await file.index())?.entryBefore("block", start))?.block };
  }
  if (start > 0 || file.options.index) return { checkpoints: await file.index() };
  // From the start an index only adds threads, so one that was found beside the file may be unusable.
  const isParallel = (threads ?? file.options.threads ?? (await countCores())) > 1;
  return isParallel ? { checkpoints: await file.index().catch(() => undefined) } : {};
}

/** Decodes from `request.start` on, or what `narrow` leaves of that. Keys in `request` override the index. */
export async function* decodePieces(
  file: StoredFile,
  request: PieceOptions,
  { signal, onProgress, limit }: Pick<ReadOptions, keyof ProgressOptions | "limit">,
  narrow?: (all: PieceReader) => PieceReader,
): Pieces {
  file.checkOpen({ signal });
  const driver = await file.read({
    takesAll: limit === undefined,
    ...("checkpoints" in request ? {} : await hints(file, request)),
    ...request,
  });
  const reader = narrow?.(driver) ?? driver;
  const { start = 0, end = file.size } = request;
  const total = end === undefined ? undefined : end - start;
  let [stored, decoded] = [0, 0];
  try {
    for (let piece = await reader.next({ signal }); piece; piece = await reader.next({ signal })) {
      stored = Math.min(Math.max(stored, driver.stored - start), total ?? Number.POSITIVE_INFINITY);
      decoded += piece.bytes.length;
      onProgress?.({ stored, total, decoded });
      yield piece;
    }
  } catch (error) {
    file.checkOpen({ signal });
    if (isDamage(error)) await file.assertUnchanged();
    throw error;
  } finally {
    await file.release(driver);
  }
  await file.assertUnchanged();
  onProgress?.({ stored: total ?? driver.stored, total, decoded });
}

export interface RangeRequest extends ByteRange {
  /** Off for a read that will probably stop early. */
  readonly readAhead?: boolean;
}

/** The decoded bytes from the record boundary for `start` to the one for `end`. */
export async function* rangePieces(
  file: StoredFile,
  { start, end: storedEnd, readAhead = true }: RangeRequest,
  delimiter: Uint8Array | undefined,
  options: ProgressOptions,
): Pieces {
  if (start === storedEnd) return options.onProgress?.({ stored: 0, total: 0, decoded: 0 });
  const end = storedEnd === file.size ? undefined : storedEnd;
  const limit = { end: end ?? Number.POSITIVE_INFINITY, delimiter, skipFirst: start > 0 };
  const request = { start, end, aheadUntil: readAhead ? end : start };
  yield* decodePieces(file, request, options, (all) => limitByDelimiter(all, limit));
}

/** Whether a read can start near any stored byte at the cost of about one block. */
export async function canJump(file: StoredFile): Promise<boolean> {
  if (!file.canSeek) return false;
  return formatNamed(file.format).access === "direct" || ((await file.index())?.summary.checkpoints ?? 0) > 0;
}
