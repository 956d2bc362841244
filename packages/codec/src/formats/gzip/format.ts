import { type Format, hasBytes } from "../format";

/** RFC 1952, section 2.3.1. */
export const GZIP_MAGIC: readonly number[] = [0x1f, 0x8b];

/** The most bytes, stored or decoded, between two checkpoints that are held in memory for a thread. */
export const LARGEST_HELD_SPAN: number = 16 * 2 ** 20;

export const gzip: Format<"gzip"> = {
  name: "gzip",
  block: "deflate block",
  access: "decode",
  needsState: true,
  naming: { ending: /\.(gz|tgz|bgzf?)$/, title: "gzip" },
  suitsThreads: ({ stored, decoded }) => Math.max(stored, decoded) <= LARGEST_HELD_SPAN,
  detect: (head, name) =>
    hasBytes(head, GZIP_MAGIC) || (head.length === 1 && head[0] === 0x1f && name.endsWith(".gz")),
  load: async () => (await import("./decoder")).load(),
};
