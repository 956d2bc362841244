// Hadoop's block files have no magic bytes, so their names tell them.
import { looksLikeText } from "../../lookalikes/binary";
import type { Format } from "../format";
import { WORTH_THREADS } from "../lz4/worth-threads";

export const snappyHadoop: Format<"snappy-hadoop"> = {
  name: "snappy-hadoop",
  block: "Hadoop block",
  access: "walk",
  naming: { ending: /\.snappy$/, title: "Snappy" },
  isKnownByName: true,
  detect: (head, name) => name.endsWith(".snappy") && !looksLikeText(head),
  suitsThreads: (_block, { size }) => size >= WORTH_THREADS,
  load: async () => (await import("./decoder")).decodeSnappyBlocks,
};

export const lz4Hadoop: Format<"lz4-hadoop"> = {
  name: "lz4-hadoop",
  block: "Hadoop block",
  // Only decoding an LZ4 chunk tells whether it is the last of its block.
  access: "decode",
  naming: { ending: /\.lz4$/, title: "LZ4" },
  isKnownByName: true,
  detect: (head, name) => name.endsWith(".lz4") && !looksLikeText(head),
  load: async () => (await import("./decoder")).decodeLz4Blocks,
};
