import type { Decoder } from "../engine/decoder";
import type { Input } from "../engine/input";
import type { Steps } from "../engine/steps";

/** The two sizes of a block. */
export interface BlockSize {
  readonly stored: number;
  readonly decoded: number;
}

/** Shows `visit` each block that a file's own table lists. False if there is no table that covers the file. */
export type BlockLister = (input: Input, size: number, visit: (block: BlockSize) => void) => Steps<boolean>;

/** The decoded size that a block's header states. `start` is its first 32 bytes, or all that the file has left. */
export type SizeReader = (start: Uint8Array) => number | "unstated" | "no block";

/** What is known about a format without loading its code. */
export interface Format<Name extends string = string> {
  readonly name: Name;
  /** What a block is, in words for people. */
  readonly block: string;
  /**
   * How the block at a stored position is reached: `direct` at the cost of about one block, `walk` by
   * reading the headers before it, `decode` by decoding everything before it, `none` if it is one block.
   */
  readonly access: "direct" | "walk" | "decode" | "none";
  /** Set if decoding can resume at a block only from a saved state, which a checkpoint then holds. */
  readonly needsState?: true;
  /** Set if threads also share the work inside one block. */
  readonly threadsInsideBlocks?: true;
  /** The most stored bytes of a block, where the format sets a small limit. */
  readonly largestBlock?: number;
  /** The file names that promise this format, and what people call it. */
  readonly naming?: { readonly ending: RegExp; readonly title: string };
  /** Set if it has no magic bytes, so that `detect` can only trust the name. */
  readonly isKnownByName?: true;

  /** Whether a file is in this format, from its first bytes (4 KiB at most) and its name in lower case. */
  detect(head: Uint8Array, name: string): boolean;
  load(): Promise<Decoder>;
  /** For a format whose files can hold a table of their blocks. */
  loadLister?(): Promise<BlockLister>;
  /** Lets ranges jump by that table too, which they do only after checking it against the blocks. */
  loadSizeReader?(): Promise<SizeReader>;
  /**
   * Whether other threads decode a block of this size, in a file of that stored size and with those first
   * bytes. Where `needsState` is set, it is asked of the span between two checkpoints. Absent if they never do.
   */
  suitsThreads?(block: BlockSize, file: { readonly size: number; readonly head: Uint8Array }): boolean;
}

/** Whether `head` has these bytes at `offset`. */
export function hasBytes(head: Uint8Array, bytes: readonly number[], offset = 0): boolean {
  return bytes.every((byte, i) => head[offset + i] === byte);
}

/** Whether `head` starts with `magic`, or is all that is left of it when the data is cut off. */
export function startsLike(head: Uint8Array, magic: readonly number[]): boolean {
  return head.length > 0 && hasBytes(head, magic.slice(0, head.length));
}
