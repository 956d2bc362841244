import type { WaitOptions } from "@x/channel";
import type { Piece } from "@x/codec/internal";
import { isDamage } from "../file/damage";
import type { StoredFile } from "../file/stored-file";
import { decodePieces, type Pieces } from "./pieces";

/** The encoding is judged by this many decoded bytes. */
const HEAD_BYTES = 1024;

/**
 * Takes the first decoded bytes, and gives them with all the pieces, the first included. An
 * `impatient` peek is content with a line that can't be UTF-16, since a stream may send no more for now.
 */
export async function peekHead(
  pieces: Pieces,
  impatient: boolean,
): Promise<{ head: Uint8Array; pieces: Pieces }> {
  const buffer = new Uint8Array(HEAD_BYTES);
  const taken: Piece[] = [];
  let head = buffer.subarray(0, 0);
  let failure: { error: unknown } | undefined;
  try {
    for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
      const part = next.value.bytes.subarray(0, HEAD_BYTES - head.length);
      buffer.set(part, head.length);
      head = buffer.subarray(0, head.length + part.length);
      const isEnough =
        head.length === HEAD_BYTES || (impatient && head.lastIndexOf(0x0a) > 0 && !head.includes(0));
      taken.push(isEnough ? next.value : { ...next.value, bytes: head.subarray(-part.length) });
      if (isEnough) break;
    }
  } catch (error) {
    failure = { error };
  }
  async function* all(): Pieces {
    try {
      yield* taken;
      if (failure) throw failure.error;
      yield* pieces;
    } finally {
      await pieces.return();
    }
  }
  if (failure && taken.length === 0) throw failure.error;
  return { head, pieces: all() };
}

/** The first decoded bytes, for a read that starts elsewhere. Damage there is for the first split to report. */
export async function readHead(file: StoredFile, { signal }: WaitOptions): Promise<Uint8Array> {
  if (file.decodedHead) return file.decodedHead;
  const head: number[] = [];
  try {
    for await (const { bytes } of decodePieces(
      file,
      { threads: 1, aheadUntil: 0, checkpoints: undefined },
      { signal },
    )) {
      head.push(...bytes.subarray(0, HEAD_BYTES - head.length));
      if (head.length === HEAD_BYTES) break;
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  file.decodedHead = Uint8Array.from(head);
  return file.decodedHead;
}
