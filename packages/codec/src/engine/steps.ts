// A decoder is a synchronous generator that does no I/O: it yields what it needs and what it has, and
// whoever runs it does the waiting. That is how one decoder serves files, streams, threads and the
// synchronous `Decompressor`.
import type { BlockPiece } from "@x/channel";
import type { Job, JobResult } from "../threads/job";

/** Asks for more stored bytes. `Input.need` yields it. */
export const MORE = "more";
/** Asks to be resumed only when every earlier assignment has finished and its pieces are delivered. */
export const DRAIN = "drain";

/** Decoded bytes, which may be empty. The decoder leaves them untouched until it is resumed. */
export interface Piece extends BlockPiece {
  /** On the first piece of a block that can't be decoded alone: makes the state from which decoding can resume there. */
  readonly snapshot?: () => Uint8Array;
  /** In such a format, the number of decoded bytes that an empty piece stands for, since they lie before the start. */
  readonly discarded?: number;
}

export interface AssignmentResult<Info> extends JobResult<Info> {
  /** For an optional assignment, with or without a job: its input once more, lent until its pieces are delivered. */
  readonly input?: Uint8Array;
}

/** A job together with its input. It may run on another thread while the decoder goes on. */
export interface Assignment<Params = unknown, Info = unknown> {
  /** Without a job, nothing runs, and `finish` is just called in its turn. */
  readonly job?: Job<Params, Info>;
  /** The job's kernel. */
  readonly module?: WebAssembly.Module;
  /** Is copied or used up before the decoder is resumed. */
  readonly input?: Uint8Array;
  readonly params?: Params;
  /** The stored position of its first block. */
  readonly block: number;
  /** About how many bytes the job gives. It bounds the memory of the assignments that run ahead of the reader. */
  readonly size: number;
  /**
   * Set for a job that only prepares the work of `finish`, which is cheaper in one go than in those two stages.
   * The job then runs only if another thread has room for it; otherwise `finish` gets no `info`. The decoder
   * must have judged that threads will pay, since the first such job starts them.
   */
  readonly isOptional?: boolean;
  /** Turns the result into pieces. It is called in the order of the assignments, and may throw after some pieces. */
  finish(result: AssignmentResult<Info>): Iterable<Piece>;
}

/**
 * What a decoder yields. A piece, like an error that the decoder throws, reaches the reader after the pieces
 * of all earlier assignments. A promise must not reject; the decoder is resumed when it settles.
 */
export type Step = typeof MORE | typeof DRAIN | Piece | Assignment | Promise<unknown>;
export type Steps<Result = void> = Generator<Step, Result, void>;

/** Waits for a promise inside a decoder. A decoder that runs as a `Decompressor` must not use it. */
export function* awaited<T>(promise: Promise<T>): Steps<T> {
  let outcome!: PromiseSettledResult<T>;
  yield Promise.allSettled([promise]).then(([settled]) => {
    outcome = settled;
  });
  if (outcome.status === "rejected") throw outcome.reason;
  return outcome.value;
}
