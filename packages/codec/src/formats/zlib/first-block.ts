// A short text can start with a zlib header. The deflate block after the header tells them apart, and is
// followed here without a kernel, which detection must not wait for (RFC 1951, sections 3.2.5 to 3.2.7).
import { adler32InScript } from "../../checksum/adler32-in-script";
import { HEADER_BYTES } from "./header";

const ADLER_BYTES = 4;
const END_OF_BLOCK = 256;
const [STORED, FIXED, DYNAMIC] = [0, 1, 2];

/** `sound` is as good as proof. `open` means that the head ends before anything is proved. */
export type Verdict = "sound" | "open" | "invalid";

/** Past the end of its bytes it reads zeros, which are also the fixed code that ends a block. */
class Bits {
  readonly #bytes: Uint8Array;
  #at = HEADER_BYTES * 8;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  /** The whole bytes that are unread; negative once it has read past the end. */
  get bytesLeft(): number {
    return this.#bytes.length - Math.ceil(this.#at / 8);
  }

  /** A number, whose lowest bit comes first. */
  number(count: number): number {
    let value = 0;
    for (let i = 0; i < count; i++, this.#at++)
      value |= ((this.#bytes[this.#at >> 3] >> (this.#at & 7)) & 1) << i;
    return value;
  }

  /** A Huffman code, whose highest bit comes first, continued from `start`. */
  code(count: number, start = 0): number {
    return count === 0 ? start : this.code(count - 1, start * 2 + this.number(1));
  }
}

function fixedSymbol(bits: Bits): number {
  const seven = bits.code(7);
  if (seven < 24) return END_OF_BLOCK + seven;
  const eight = bits.code(1, seven);
  if (eight < 192) return eight - 48;
  return eight < 200 ? 280 + (eight - 192) : 144 + (bits.code(1, eight) - 400);
}

/** Lengths and distances share one scheme: codes in groups of `group`, each group with one more extra bit. */
function scaledValue(bits: Bits, code: number, group: number): number {
  const extra = Math.max(0, Math.floor(code / group) - 1);
  return extra === 0 ? code : ((group + (code % group)) << extra) + bits.number(extra);
}

function judgeFixedBlock(bits: Bits, head: Uint8Array): Verdict {
  const decoded: number[] = [];
  for (let symbol = fixedSymbol(bits); symbol !== END_OF_BLOCK; symbol = fixedSymbol(bits)) {
    if (symbol < END_OF_BLOCK) {
      decoded.push(symbol);
      continue;
    }
    const length = symbol === 285 ? 258 : 3 + scaledValue(bits, symbol - 257, 4);
    const distance = 1 + scaledValue(bits, bits.code(5), 2);
    if (bits.bytesLeft < 0) return "open";
    if (symbol > 285 || distance > decoded.length) return "invalid";
    for (let i = 0; i < length; i++) decoded.push(decoded[decoded.length - distance]);
  }
  // Only a block that is the whole stream has the checksum after it.
  if (bits.bytesLeft < ADLER_BYTES) return "open";
  const stated = new DataView(head.buffer, head.byteOffset).getUint32(head.length - bits.bytesLeft);
  return stated === adler32InScript(Uint8Array.from(decoded), 1) ? "sound" : "open";
}

/** The code in which a block's own codes are written must be complete, which chance seldom brings about. */
function judgeDynamicBlock(bits: Bits): Verdict {
  const [literals, distances, lengths] = [257 + bits.number(5), 1 + bits.number(5), 4 + bits.number(4)];
  let room = 128;
  for (let i = 0; i < lengths; i++) {
    const length = bits.number(3);
    if (length > 0) room -= 128 >> length;
  }
  if (bits.bytesLeft < 0) return "open";
  return literals <= 286 && distances <= 30 && room === 0 ? "sound" : "invalid";
}

/** Whether what follows the zlib header in `head` is the start of deflate data. */
export function judgeFirstBlock(head: Uint8Array): Verdict {
  const bits = new Bits(head);
  // The first bit marks the last block.
  const type = bits.number(3) >> 1;
  if (type === FIXED) return judgeFixedBlock(bits, head);
  if (type === DYNAMIC) return judgeDynamicBlock(bits);
  if (type !== STORED || bits.number(5) !== 0) return "invalid";
  const [length, complement] = [bits.number(16), bits.number(16)];
  if (bits.bytesLeft < 0) return "open";
  return (length ^ complement) === 0xffff ? "sound" : "invalid";
}
