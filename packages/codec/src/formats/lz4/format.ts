import { type Format, hasBytes, startsLike } from "../format";
import { uint32 } from "../little-endian";
import { WORTH_THREADS } from "./worth-threads";

/** The magic numbers of the LZ4 Frame Format, as stored. */
export const FRAME_MAGIC: readonly number[] = [0x04, 0x22, 0x4d, 0x18];
export const LEGACY_MAGIC: readonly number[] = [0x02, 0x21, 0x4c, 0x18];
const SKIPPABLE_TAIL = [0x2a, 0x4d, 0x18];

/** The flag of a frame whose chunks decode each on its own, in the byte after the magic number. */
export const INDEPENDENT = 0x20;

/** The magic number and the length of a skippable frame. */
export const SKIPPABLE_HEADER = 8;

/** Whether `bytes` start with one of the sixteen skippable magic numbers, or with what is left of one. */
export function startsSkippable(bytes: Uint8Array): boolean {
  return bytes[0] >> 4 === 5 && (bytes.length === 1 || startsLike(bytes.subarray(1), SKIPPABLE_TAIL));
}

/** zstd has the same skippable frames, so what follows them decides. Where that is out of sight, the name does. */
function detect(head: Uint8Array, name: string): boolean {
  let rest = head;
  while (rest.length >= SKIPPABLE_HEADER && startsSkippable(rest)) {
    rest = rest.subarray(SKIPPABLE_HEADER + uint32(rest, 4));
  }
  if (hasBytes(rest, FRAME_MAGIC) || hasBytes(rest, LEGACY_MAGIC)) return true;
  const isUndecided = rest !== head ? rest.length < SKIPPABLE_HEADER : startsLike(head, FRAME_MAGIC);
  return isUndecided && name.endsWith(".lz4");
}

export const lz4: Format<"lz4"> = {
  name: "lz4",
  block: "LZ4 frame",
  access: "walk",
  naming: { ending: /\.lz4$/, title: "LZ4" },
  detect,
  suitsThreads: (_block, { size, head }) =>
    size >= WORTH_THREADS && (!hasBytes(head, FRAME_MAGIC) || (head[FRAME_MAGIC.length] & INDEPENDENT) !== 0),
  load: async () => (await import("./decoder")).decodeLz4,
};
