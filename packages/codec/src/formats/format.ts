import type { Decoder } from "../engine/decoder";

/** What is known about a format without loading its code. */
export interface Format<Name extends string = string> {
  readonly name: Name;
  /** What a block is, for `xio info`. */
  readonly block: string;
  /**
   * How the block at a stored position is reached: `direct` at the cost of about one block, `walk` by
   * reading the headers before it, `decode` by decoding everything before it, `none` if it is one block.
   */
  readonly access: "direct" | "walk" | "decode" | "none";
  /** Set if decoding can resume at a block only from a saved state, which an index then holds. */
  readonly needsState?: true;
  /** Whether a file is in this format, from its first bytes (4 KiB at most) and its name in lower case. */
  detect(head: Uint8Array, name: string): boolean;
  load(): Promise<Decoder>;
}

/** Whether `head` has these bytes at `offset`. */
export function hasBytes(head: Uint8Array, bytes: readonly number[], offset = 0): boolean {
  return bytes.every((byte, i) => head[offset + i] === byte);
}

/** Whether `head` starts with `magic`, or is all that is left of it when the data is cut off. */
export function startsLike(head: Uint8Array, magic: readonly number[]): boolean {
  return head.length > 0 && hasBytes(head, magic.slice(0, head.length));
}
