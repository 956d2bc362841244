import { type ByteSet, ESCAPED, IN_STRING, LARGEST_CHUNK, type Needle, type ScanEngine } from "./scan-engine";

/** The scan kernel's work in plain script, for where WebAssembly is forbidden. */
export class ScanScript implements ScanEngine {
  readonly starts = new Int32Array(LARGEST_CHUNK + 1);
  readonly ends = new Int32Array(LARGEST_CHUNK);
  readonly hits = new Int32Array(LARGEST_CHUNK + 1);
  pending = 0;
  stringState = 0;

  countLineEnds(chunk: Uint8Array): number {
    return this.findLineEnds(chunk, 0);
  }

  findLineEnds(chunk: Uint8Array, base: number): number {
    let count = 0;
    for (let at = 0; at < chunk.length; at++) {
      if (chunk[at] !== 0x0a && chunk[at] !== 0x0d) continue;
      this.ends[count] = base + at;
      if (chunk[at] === 0x0d && chunk[at + 1] === 0x0a) at++;
      this.starts[++count] = base + at + 1;
    }
    return count;
  }

  findDelimiters(chunk: Uint8Array, base: number, { bytes, borders }: Needle, pending: number): number {
    let [count, matched] = [0, pending];
    for (let at = 0; at < chunk.length; at++) {
      while (matched > 0 && chunk[at] !== bytes[matched]) matched = borders[matched];
      if (chunk[at] === bytes[matched]) matched++;
      if (matched < bytes.length) continue;
      this.ends[count] = base + at + 1 - matched;
      this.starts[++count] = base + at + 1;
      matched = 0;
    }
    this.pending = matched;
    return count;
  }

  findBytes(chunk: Uint8Array, set: ByteSet): number {
    const [a, b, c, d] = [set & 0xff, (set >> 8) & 0xff, (set >> 16) & 0xff, set >>> 24];
    let count = 0;
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      if (byte === a || byte === b || byte === c || byte === d) this.hits[count++] = at;
    }
    return count;
  }

  findBrackets(chunk: Uint8Array, stringState: number): number {
    let [count, state] = [0, stringState];
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at];
      const isBracket = (byte | 0x20) === 0x7b || (byte | 0x20) === 0x7d;
      if (state & IN_STRING ? byte === 0x0a : isBracket) this.hits[count++] = at;
      if (state & ESCAPED) state ^= ESCAPED;
      else if (byte === 0x5c) state ^= ESCAPED;
      else if (byte === 0x22) state ^= IN_STRING;
    }
    this.stringState = state;
    return count;
  }
}
