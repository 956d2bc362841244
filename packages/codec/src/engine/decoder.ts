import type { Input } from "./input";
import type { Piece, Steps } from "./steps";

/** A block at which decoding can resume. */
export interface Checkpoint {
  /** The stored byte in which the block starts. */
  readonly block: number;
  /** The decoded offset of its first byte. */
  readonly decoded: number;
  /** What the format needs to resume there, to be kept as it is; empty for a block that decodes alone. */
  readonly state: Uint8Array;
}

/** A file's checkpoints as its decoder sees them, in a format whose blocks need a state. */
export interface Checkpoints {
  /** Where the data after the last checkpoint ends. */
  readonly decodedSize: number;
  /** The last checkpoint in or before a stored byte, or else the first; then each later one. */
  from(position: number): AsyncIterator<Checkpoint>;
  /** The error for data that does not decode as the checkpoints say. */
  mismatch(cause: Error): Error;
}

/** What a read learned besides the bytes. */
export interface Findings {
  /** Whether any data was covered by a checksum, and whether any was not. */
  checked: boolean;
  unchecked: boolean;
  /** Faults that do not stop a read, each as a sentence for the user. */
  readonly warnings: Set<string>;
}

/** The sizes by which a decoder cuts up a stream that has no independent blocks. */
export interface Lookahead {
  /** The stored bytes that one job is given. */
  readonly chunkBytes: number;
  /** The fewest stored bytes for which threads are worth starting. */
  readonly leastBytes: number;
}

/** What is asked of a decoder. */
export interface Reading {
  /** Start at the first block that starts in or after this stored byte. Over 0 only with a `size`. */
  readonly start: number;
  /**
   * Where the split ends, or Infinity. Decode on past it: the reader stops when it has enough. The
   * first block that starts in or after it must begin a piece, and pieces before it must have
   * `block < end`. Where no block starts in `[start, end)`, the decoder may give nothing.
   */
  readonly end: number;
  /** A block in or before `start` that a checkpoint vouches for, so no walk or search need begin earlier. */
  readonly known?: number;
  /** Given only to a format that needs a state, which can then start and use threads at each of them. */
  readonly checkpoints?: Checkpoints;
  /** In such a format without `checkpoints`: the `snapshot` of an earlier read at the block `known`. */
  readonly resume?: Uint8Array;
  /** Sees each piece as it reaches the reader, also one that is empty. */
  readonly onPiece?: (piece: Piece) => void;
  /** Whether every block must begin a piece. Otherwise a piece may run on into later blocks. */
  readonly everyBlock: boolean;
  /** Whether assignments can run on other threads. Otherwise a decoder may prefer to stream. */
  readonly parallel: boolean;
  /** How one long stream is shared out among threads. Tests make it small; a format has its own sizes by default. */
  readonly lookahead?: Lookahead;
  /** Stop after one stream, member or frame, just past it, and never ask for input beyond it. */
  readonly single: boolean;
  /** What bytes after the last stream give that start no other. */
  readonly trailing: "error" | "ignore";
  /** For the decoder to fill in. */
  readonly findings: Findings;
}

/** Decodes `input`, which stands at stored byte 0. It releases its kernels in a `finally`. */
export type Decoder = (input: Input, reading: Reading) => Steps;

/** A reading of everything, in order, on this thread, with `changes`. */
export function wholeReading(changes?: Partial<Reading>): Reading {
  return {
    start: 0,
    end: Number.POSITIVE_INFINITY,
    everyBlock: false,
    parallel: false,
    single: false,
    trailing: "error",
    findings: { checked: false, unchecked: false, warnings: new Set() },
    ...changes,
  };
}
