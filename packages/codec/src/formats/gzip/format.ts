import { type Format, hasBytes } from "../format";

/** RFC 1952, section 2.3.1. */
export const GZIP_MAGIC: readonly number[] = [0x1f, 0x8b];

export const gzip: Format<"gzip"> = {
  name: "gzip",
  block: "deflate block",
  access: "decode",
  needsState: true,
  detect: (head, name) =>
    hasBytes(head, GZIP_MAGIC) || (head.length === 1 && head[0] === 0x1f && name.endsWith(".gz")),
  load: async () => (await import("./decoder")).load(),
};
