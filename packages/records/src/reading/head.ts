// A file's head is its first decoded bytes. They show its encoding, and whether it is text at all.
import type { WaitOptions } from "@x/channel";
import type { OpenFile } from "../file/open-file";
import type { Pieces } from "./pieces";

const HEAD_BYTES = 1024;

/** UTF-16 has a zero byte in or before its first line end. */
const rulesOutUtf16 = (head: Uint8Array): boolean => head.lastIndexOf(0x0a) > 0 && !head.includes(0);

/**
 * Takes the head from a read that starts at the start, and gives it together with all of that read's pieces.
 * A live stream, such as a slow pipe, may hold one line for minutes. So for one of those it stops waiting for a
 * full head as soon as UTF-16 is ruled out, and gives the full head to `onLateHead` when the pieces have brought it.
 */
export async function peekHead(
  pieces: Pieces,
  { isLive, onLateHead }: { isLive: boolean; onLateHead?(head: Uint8Array): void },
): Promise<{ head: Uint8Array; pieces: Pieces }> {
  const buffer = new Uint8Array(HEAD_BYTES);
  const taken: { bytes: Uint8Array }[] = [];
  let head = buffer.subarray(0, 0);
  let failure: { error: unknown } | undefined;
  const addToHead = (bytes: Uint8Array): number => {
    const part = bytes.subarray(0, HEAD_BYTES - head.length);
    buffer.set(part, head.length);
    head = buffer.subarray(0, head.length + part.length);
    return part.length;
  };
  try {
    for (let next = await pieces.next(); !next.done; next = await pieces.next()) {
      const added = addToHead(next.value.bytes);
      const isEnough = head.length === HEAD_BYTES || (isLive && rulesOutUtf16(head));
      // Only the last piece is still lent when it is given again. The others lie whole in the head.
      taken.push(isEnough ? next.value : { bytes: head.subarray(head.length - added) });
      if (isEnough) break;
    }
  } catch (error) {
    failure = { error };
  }
  async function* all(): Pieces {
    try {
      yield* taken;
      if (failure) throw failure.error;
      const early = head.length;
      while (head.length < HEAD_BYTES) {
        const next = await pieces.next();
        if (!next.done) addToHead(next.value.bytes);
        if (head.length > early && (next.done || head.length === HEAD_BYTES)) onLateHead?.(head);
        if (next.done) return;
        yield next.value;
      }
      yield* pieces;
    } finally {
      await pieces.return();
    }
  }
  if (failure && taken.length === 0) throw failure.error;
  return { head, pieces: all() };
}

/** The head, for a read that starts elsewhere. Damage in it is for the first split to report. */
export async function readHead(file: OpenFile, { signal }: WaitOptions): Promise<Uint8Array> {
  file.head ??= await file.decoded.head(HEAD_BYTES, { signal });
  return file.head;
}
