// The search of Knuth, Morris and Pratt, whose time is linear in the text for any needle.

/**
 * Entry `n` is the length of the longest shorter prefix of `needle` that its first `n` bytes end with.
 * That much of the needle is still matched when the byte after those `n` differs.
 */
export function borders(needle: Uint8Array): Int32Array {
  const table = new Int32Array(needle.length + 1);
  for (let i = 1, matched = 0; i < needle.length; i++) {
    while (matched > 0 && needle[i] !== needle[matched]) matched = table[matched];
    if (needle[i] === needle[matched]) matched++;
    table[i + 1] = matched;
  }
  return table;
}

/** The first offset of `needle` in `bytes` at or after `from`, or -1. */
export function findBytes(bytes: Uint8Array, from: number, needle: Uint8Array): number {
  const end = bytes.length;
  const size = needle.length;
  if (size > end - from) return -1;
  if (size === 0) return from;
  const table = borders(needle);
  for (let at = from, matched = 0; at < end; at++) {
    if (matched === 0 && bytes[at] !== needle[0]) at = bytes.indexOf(needle[0], at);
    if (at < 0) break;
    const byte = bytes[at];
    while (matched > 0 && byte !== needle[matched]) matched = table[matched];
    if (byte === needle[matched] && ++matched === size) return at + 1 - size;
  }
  return -1;
}
