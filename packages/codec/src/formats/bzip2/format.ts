import { type Format, hasBytes, startsLike } from "../format";
import { BLOCK_MARKER, END_MARKER, levelOf, STREAM_MAGIC } from "./signature";

function detect(head: Uint8Array, name: string): boolean {
  if (head.length <= 4) return name.endsWith("bz2") && startsLike(head, STREAM_MAGIC);
  if (!hasBytes(head, STREAM_MAGIC)) return false;
  const rest = head.subarray(4);
  if (startsLike(rest, BLOCK_MARKER) || startsLike(rest, END_MARKER))
    return levelOf(head) > 0 || rest.length > 5;
  // Text may start with "BZh9", but bytes like these after it mean that a marker was damaged.
  return levelOf(head) > 0 && rest.subarray(0, 20).some((byte) => byte < 0x09);
}

export const bzip2: Format<"bzip2"> = {
  name: "bzip2",
  block: "bzip2 block",
  access: "direct",
  naming: { ending: /\.(bz2|tbz2?)$/, title: "bzip2" },
  suitsThreads: () => true,
  detect,
  load: async () => (await import("./decoder")).decodeBzip2,
};
