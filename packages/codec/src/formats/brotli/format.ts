import { isAllZeros, looksLikeText } from "../../lookalikes/binary";
import type { Format } from "../format";

/**
 * Whether the first meta-block holds its bytes as they are (RFC 7932, section 9.2), so that text may follow a header
 * that has no control byte. The flag lies in the third byte, after a window size of four bits or of one.
 */
const startsUncompressed = (head: Uint8Array): boolean =>
  ((head[0] & 0x71) === 0x01 && head[2] >= 0x80) || ((head[0] & 0x0f) === 0 && head[2] >> 4 === 1);

function detect(head: Uint8Array, name: string): boolean {
  if (!name.endsWith(".br") || head.length === 0 || isAllZeros(head)) return false;
  return startsUncompressed(head) || !looksLikeText(head);
}

/** Brotli (RFC 7932) has neither magic bytes nor a checksum. */
export const brotli: Format<"brotli"> = {
  name: "brotli",
  block: "file",
  access: "none",
  naming: { ending: /\.br$/, title: "Brotli" },
  isKnownByName: true,
  detect,
  load: async () => (await import("./decoder")).load(),
};
