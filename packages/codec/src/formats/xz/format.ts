import { type Format, hasBytes, startsLike } from "../format";

/** The .xz File Format, section 2.1.1.1. */
export const XZ_MAGIC: readonly number[] = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0x00];

/** Stored and decoded bytes of a job together. It lets in the 24 MiB blocks that `xz -T0` makes of text. */
export const LARGEST_JOB: number = 36 * 2 ** 20;

export const xz: Format<"xz"> = {
  name: "xz",
  block: "xz block",
  access: "direct",
  naming: { ending: /\.t?xz$/, title: "xz" },
  suitsThreads: ({ stored, decoded }) => stored + decoded <= LARGEST_JOB,
  loadLister: async () => (await import("./locate")).listBlocks,
  detect: (head, name) => hasBytes(head, XZ_MAGIC) || (name.endsWith(".xz") && startsLike(head, XZ_MAGIC)),
  load: async () => (await import("./decoder")).decodeXz,
};
