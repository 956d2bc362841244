import type { AssignmentResult, Piece } from "../../engine/steps";
import type { FrameKernel } from "./frame-kernel";
import { COMPRESSED, RAW } from "./headers";
import type { Tables } from "./tables";
import type { TokensInfo } from "./tokens.job";

/** Large, because handing over a piece is work that no other thread can share. */
const PIECE_BYTES = 2 ** 20;

/** One block of a stretch, or as much of a raw block as one chunk of input brought. */
export interface Entry {
  readonly type: number;
  /** As in the block's header. Of a raw block, what is left of it from this entry on. */
  readonly size: number;
  /** The stored position of the block's header. */
  readonly position: number;
  /** Where its bytes lie in those of the stretch. */
  readonly start: number;
  readonly end: number;
}

/** Consecutive blocks of one frame that make one job. */
export interface Stretch {
  /** The stored position of the frame. */
  readonly frame: number;
  /** The tables in force before its first block. */
  readonly tables: Tables;
  readonly entries: readonly Entry[];
}

/** Decodes a stretch in its turn: from its tokens if a job made them, or else from its stored bytes alone. */
export function* decodeStretch(
  kernel: FrameKernel,
  { frame, tables, entries }: Stretch,
  { input, output, info }: AssignmentResult<TokensInfo>,
): Generator<Piece> {
  const take = (): Piece => ({ bytes: kernel.take(), block: frame });
  if (!info) kernel.restore(tables);
  let tokenized = 0;
  let tokensAt = 0;
  try {
    for (const { type, size, position, start, end } of entries) {
      const stored = (input as Uint8Array).subarray(start, end);
      if (type === COMPRESSED && info) {
        const length = info[tokenized++];
        kernel.execute(output.subarray(tokensAt, tokensAt + length), position);
        tokensAt += length;
      } else {
        if (type === RAW) kernel.checkRaw(size, position);
        kernel.load(stored, 0);
        kernel.decode(type, type === RAW ? stored.length : size, position);
      }
      if (kernel.gathered >= PIECE_BYTES || kernel.isFull) yield take();
    }
  } catch (error) {
    yield take();
    throw error;
  }
  yield take();
}
