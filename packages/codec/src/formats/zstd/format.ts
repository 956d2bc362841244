import { type BlockSize, type Format, hasBytes } from "../format";
import { frameKind, MAGIC_BYTES, SKIPPABLE_HEADER_BYTES, skippableLength } from "./magic";

const LZ4_MAGIC: readonly number[] = [0x04, 0x22, 0x4d, 0x18];

/** It holds the 8 MiB frames of pzstd's default level. Several jobs for each thread are in memory at once. */
export const LARGEST_JOB: BlockSize = { stored: 4 * 2 ** 20, decoded: 8.25 * 2 ** 20 };
const ENDING = /\.t?zstd?$/;

function detect(head: Uint8Array, name: string): boolean {
  const kind = frameKind(head);
  if (!kind) return false;
  // What is left of a cut-off magic number can be text: "(" or "P*M".
  if (head.length < (kind === "data" ? 2 : MAGIC_BYTES)) return ENDING.test(name);
  // LZ4 has the same skippable frames, so the frame after them decides, or else the name.
  let at = 0;
  while (at + SKIPPABLE_HEADER_BYTES <= head.length && frameKind(head, at) === "skippable") {
    at += skippableLength(head, at);
  }
  if (at + MAGIC_BYTES <= head.length && frameKind(head, at) !== "skippable")
    return !hasBytes(head, LZ4_MAGIC, at);
  return kind !== "skippable" || !name.endsWith(".lz4");
}

export const zstd: Format<"zstd"> = {
  name: "zstd",
  block: "frame",
  access: "walk",
  naming: { ending: ENDING, title: "zstd" },
  threadsInsideBlocks: true,
  // A small frame is a job, and a large one is shared out in stretches.
  suitsThreads: () => true,
  loadLister: async () => (await import("./seek-table")).listFrames,
  loadSizeReader: async () => (await import("./seek-table")).statedSize,
  detect,
  load: async () => (await import("./decoder")).decodeZstd,
};
