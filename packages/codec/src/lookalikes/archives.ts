import { asLatin1 } from "./foreign";

const TAR_BLOCK = 512;
/** POSIX.1, "ustar Interchange Format". */
const [CHECKSUM_AT, CHECKSUM_END, MAGIC_AT] = [148, 156, 257];
const SPACE = 0x20;

/** Octal digits, with spaces or NULs on either side. */
const STATED_CHECKSUM = /^[ \0]*([0-7]+)(?:[ \0]|$)/;

/** Whether `bytes` start with a tar header, by its checksum, which is all that marks one from before POSIX. */
export function isTarHeader(bytes: Uint8Array): boolean {
  if (bytes.length < TAR_BLOCK) return false;
  const digits = STATED_CHECKSUM.exec(asLatin1(bytes.subarray(CHECKSUM_AT, CHECKSUM_END)))?.[1];
  if (digits === undefined) return false;
  let [sum, highBytes] = [0, 0];
  for (let at = 0; at < TAR_BLOCK; at++) {
    const byte = at >= CHECKSUM_AT && at < CHECKSUM_END ? SPACE : bytes[at];
    sum += byte;
    highBytes += byte >> 7;
  }
  // Old tars of Sun and HP summed the bytes as signed.
  const stated = Number.parseInt(digits, 8);
  return stated === sum || (stated > 0 && stated === sum - 256 * highBytes);
}

/** Whether decoded bytes start as a tar does, even one whose first header is damaged or cut off. */
export function isTar(head: Uint8Array): boolean {
  const mayHaveMagic = head[MAGIC_AT] === 0x75;
  const hasMagic = mayHaveMagic && /^ustar(\0| {2}\0)/.test(asLatin1(head.subarray(MAGIC_AT, MAGIC_AT + 8)));
  // Text could have the right sum by chance, but it has no NUL.
  return hasMagic || (head.subarray(CHECKSUM_AT, CHECKSUM_END).includes(0) && isTarHeader(head));
}

/** Whether stored bytes start with one of the records that a zip can start with (APPNOTE.TXT, 4.3.7, 4.3.16, 8.5). */
export function isZip(head: Uint8Array): boolean {
  if (head[0] !== 0x50 || head[1] !== 0x4b) return false;
  const start = asLatin1(head.subarray(2, 8));
  return ["\x03\x04", "\x05\x06", "\x07\x08", "00PK\x03\x04"].some((magic) => start.startsWith(magic));
}
