import { looksBinary, startsAsUtf8 } from "../../lookalikes/binary";
import type { Format } from "../format";
import { judgeFirstBlock } from "./first-block";
import { isHeader, isMethod, PRESET_DICTIONARY } from "./header";

/** The first byte for a window of 32 KiB, which all but a few special writers use. It is also `x`. */
const USUAL_METHOD = 0x78;
const CARET = 0x5e;
/** Compressed data of this length is never UTF-8 by chance, and of four times it never free of controls. */
const TELLING_BYTES = 64;

/** Tabs, line ends, escapes and the field separators (Hive's are 1 to 3) don't count. */
const isControl = (byte: number): boolean => byte === 0 || (byte > 3 && byte < 8) || (byte > 13 && byte < 27);

/** Text can start with a zlib header: `x^2`, or a field `x` in a Hive table. */
function isText(head: Uint8Array): boolean {
  const verdict = judgeFirstBlock(head);
  const hasControls = head.some(isControl);
  const isUtf8 = startsAsUtf8(head);
  if (verdict === "sound") {
    // A stored block holds its text as it is. The table of another kind of block can be sound by chance.
    const isStored = head[2] < 2;
    return !isStored && !hasControls && head.length >= (isUtf8 ? TELLING_BYTES / 2 : 4 * TELLING_BYTES);
  }
  if (isUtf8) return verdict === "invalid" || !hasControls || head.length >= TELLING_BYTES;
  // What is left is text in a legacy encoding, or zlib that is damaged, cut off, or longer than the head.
  if (verdict === "invalid") return !looksBinary(head);
  const endsAsLine = head.at(-1) === 0x0a || head.at(-1) === 0x0d;
  return !hasControls && (head[1] === CARET || endsAsLine || head.length >= 4 * TELLING_BYTES);
}

function detect(head: Uint8Array, name: string): boolean {
  // Hadoop's `.deflate` files are zlib.
  if (/\.(zz|zlib|deflate)$/.test(name)) return head.length === 1 ? isMethod(head[0]) : isHeader(head);
  return head[0] === USUAL_METHOD && isHeader(head) && !(head[1] & PRESET_DICTIONARY) && !isText(head);
}

export const zlib: Format<"zlib"> = {
  name: "zlib",
  block: "file",
  access: "none",
  naming: { ending: /\.(zz|zlib)$/, title: "zlib" },
  detect,
  load: async () => (await import("./decoder")).load(),
};
